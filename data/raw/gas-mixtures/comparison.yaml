format: 2
id: DEMO.QM-K3
title: Carbon monoxide and propane in nitrogen
stage: final
simulated: true
pilot: QUARTZ
participants:
  QUARTZ: {}  # It weighed the mixtures, and has no result of its own.
  BASALT: {}
  FLINT: {}
  GNEISS: {}
  JASPER: {}
  MARBLE: {}
  SLATE: {}
measurand:
  name: amount fraction
  unit: {carbon monoxide: µmol/mol, propane: nmol/mol}
  relative_to: value
points: {analyte: ""}

reference: {method: assigned, file: assigned.csv}
cmc: claims.csv
