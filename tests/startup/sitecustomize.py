"""Python runs this at the start of each process that the tests make, to save time there."""

import atexit
import gc
import sys

# Importing and compiling make many lasting objects, which Python would keep looking through.
gc.set_threshold(50_000)
atexit.register(gc.freeze)  # Nor need it look through them once more on its way out.
# jsonschema does without this optional package, which builds forty grammars when it is imported.
sys.modules["rfc3987_syntax"] = None
