# For `make validate`, in an environment of their own.
name: keycomp-validators
channels:
  - conda-forge
  - nodefaults
dependencies:
  - verapdf=1.31
  - python=3.12
  - pip
  - pip:
      - roc-validator==0.13.0
      - rocrate==0.13.0 # carries the JSON-LD context of RO-Crate 1.1
