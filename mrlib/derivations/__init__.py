"""The paper's algebra, derived from the update rule with sympy and compared with its print.

Each function that takes no argument returns a `Step`. `import mrlib` does not load this.
"""

from mrlib.derivations.steps import Step as Step
