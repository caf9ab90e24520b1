# In a checkout: conda env create && conda activate mrlib
name: mrlib
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - -c requirements.lock
      - -e .[lab,dask,formats,html,test]
