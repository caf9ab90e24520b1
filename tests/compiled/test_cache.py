import os
import subprocess
import sys

import numpy as np
import pytest

import mrlib
from mrlib.compiled import stream

CALL = "print(stream.gamma(numpy.array([1], 'uint64'), 3))"  # It compiles several small kernels.
ANSWER = f"{stream.gamma(np.array([1], np.uint64), 3)}\n"


def python(code, cache, before="", **variables):
    env = os.environ | {"NUMBA_CACHE_DIR": str(cache), "PYTHONUTF8": "1"} | variables
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "encoding": "utf-8"}
    code = f"{before}import numpy; from mrlib.compiled import stream; {code}"
    return subprocess.Popen([sys.executable, "-c", code], env=env, **pipes)


def test_a_damaged_kernel_cache_is_compiled_again(tmp_path):
    assert python(CALL, tmp_path).communicate() == (ANSWER, "")
    files = sorted(tmp_path.rglob("*.nbc"))
    for i, path in enumerate(files):
        content = path.read_bytes()
        path.write_bytes([b"", content[:-99], content[:900] + bytes(99) + content[999:]][i % 3])
    assert len(files) > 3 and python(CALL, tmp_path).communicate() == (ANSWER, "")
    mended = f"{CALL}; print(len(stream.gamma.stats.cache_misses))"
    assert python(mended, tmp_path).communicate() == (f"{ANSWER}0\n", "")


@pytest.mark.skipif(sys.platform == "win32", reason="needs a limit on the size of files")
def test_a_full_kernel_cache_is_done_without(tmp_path):
    quota = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096)); "
    assert python(quota + CALL, tmp_path).communicate() == (ANSWER, "")
    assert python(CALL, tmp_path).communicate() == (ANSWER, "")  # past its stumps


def test_processes_that_compile_different_forms_share_a_cache(tmp_path):
    forms = [f"print(stream.log(numpy.{kind}(0.3)))" for kind in ("float32", "float64")]
    racing = [python(form, tmp_path) for form in forms]
    one, other = (process.communicate()[0] for process in racing)
    both = "; ".join([*forms, "print(len(stream.log.stats.cache_misses))"])
    assert one != other and python(both, tmp_path).communicate() == (f"{one}{other}0\n", "")
    assert not list(tmp_path.rglob("*.nbi"))


@pytest.mark.parametrize("private", ["_cache_file", "_impl"])
def test_a_numba_that_has_renamed_a_private_part(private, tmp_path):
    rename = (
        "import inspect, re; from numba.core import caching; "
        rf"source = re.sub(r'self.{private}\b', 'self.renamed', inspect.getsource(caching.Cache)); "
        "exec(source, vars(caching)); "
        "exec(inspect.getsource(caching.FunctionCache), vars(caching)); "
        "import numba.core.dispatcher as d; d.FunctionCache = caching.FunctionCache; "
    )
    printed, warned = python(CALL, tmp_path, before=rename).communicate()
    assert printed == ANSWER and not list(tmp_path.rglob("*.nbi"))
    cached = bool(list(tmp_path.rglob("*.nbc")))
    assert (cached, warned.count("cannot cache")) == (
        (True, 0) if private == "_impl" else (False, 1)
    )


def test_recompiling_works_and_removes_old_editions(tmp_path):
    code = "from mrlib.samplers import moves; import numpy as np; "
    code += "moves.pair_up(np.ones(1), np.ones(1, int), np.ones(1, int)); moves.pair_up.recompile()"
    assert python(code, tmp_path).communicate() == ("", "")
    (path,) = tmp_path.rglob("*.nbc")
    name, _, key, _ = path.name.rsplit(".", 3)
    path.rename(path.with_name(f"{name}.older.{key}.nbc"))
    assert python(code.rpartition(";")[0], tmp_path).communicate() == ("", "")
    assert list(tmp_path.rglob("*.nbc")) == [path]


def test_disabled_compilation_is_refused_plainly(tmp_path):
    complaint = python(CALL, tmp_path, NUMBA_DISABLE_JIT="1").communicate()[1]
    assert "NUMBA_DISABLE_JIT is set, which mrlib does not support" in complaint


def test_a_folder_that_turns_unwritable_costs_only_the_cache(tmp_path):
    code = """import pathlib, shutil, sys, mrlib
shutil.rmtree(sys.argv[1])
pathlib.Path(sys.argv[1]).touch()  # Not even root can write below a file.
print(mrlib.from_groups([[0, 1], [1, 2]]).span)"""
    env = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    said = subprocess.check_output([sys.executable, "-c", code, tmp_path / "cache"], env=env)
    assert int(said) == mrlib.from_groups([[0, 1], [1, 2]]).span
