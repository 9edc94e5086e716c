format: 2
id: DEMO.FF-K5
title: Bilateral comparison of the flow of natural gas at high pressure
stage: final
simulated: true
pilot: NORDGAS
measurand: {name: meter deviation, unit: "%", relative_to: one}
points: {pressure: MPa, flow: m³/h}
nominal:
  pressure: [1.6, 5.0]
  flow: [65, 100, 160, 250, 400, 650, 1000, 1250]

participants:
  NORDGAS:
    name: Nordgas Flow Laboratory (invented)
    standard: turbine working standards, calibrated by a piston prover
    traceability: the reference value of DEMO.FF-K0
  VESTFLOW:
    name: Vestflow Calibration Centre (invented)
    standard: turbine working standards
    traceability: the reference value of DEMO.FF-K0, through NORDGAS

standard:
  description: Two turbine meters of 150 mm in series, each behind its own flow conditioner.

flow:
  axis: flow
  pressure: pressure
  diameter: 0.15                 # m
  viscosity: 1.2e-5              # Pa s
  density: {1.6: 13.0, 5.0: 43.5}  # kg/m³ at each pressure

youden:
  sensors: [M1, M2]
  curve: {axis: reynolds, degree: 2}
  as_standard: true

# These are standard uncertainties: half of the 0.14 % and 0.075 % of EURAMET.M.FF-K5a.
uncertainty:
  shared:
    common traceability: {labs: [NORDGAS, VESTFLOW], u: 0.07}

link:
  to: DEMO.FF-K0
  method: chain
  results: earlier.csv
  shift: {value: 0.082, u: 0.0375}
