# For Binder and conda. The versions are those of requirements.lock on Python 3.11.
name: mrlib
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - ipykernel==7.4.0
      - ipywidgets==8.1.9
      - joblib==1.6.0
      - jupyterlab==4.7.0
      - matplotlib==3.11.2
      - networkx==3.6.1
      - numba==0.68.1
      - numpy==2.4.6
      - pandas==3.1.2
      - papermill==2.7.0
      - pillow==13.0.0
      - psutil==7.2.2
      - pyyaml==6.0.5
      - scipy==1.17.1
      - sympy==1.14.0
      - tqdm==4.70.2
