# Binder brings its own JupyterLab, and postBuild installs mrlib beside it.
dependencies:
  - python=3.11
