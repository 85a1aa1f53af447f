# The versions of requirements.lock, for conda users. This route is untested.
name: nearreg
channels:
  - conda-forge
dependencies:
  - python>=3.11,<3.14
  - pip
  - numpy=2.4.6
  - scipy=1.17.1
  - matplotlib=3.11.2
  - h5py=3.16.0
  - python-calamine=0.11.0
  - pip:
      - -r requirements.lock
      - -e .
