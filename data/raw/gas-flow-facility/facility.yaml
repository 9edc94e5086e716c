format: 2
id: DEMO-FACILITY
title: Uncertainty of a high-pressure test facility for natural gas meters
stage: final
simulated: true
notice: >-
  The chain and the uncertainties of the inputs follow the analysis of pigsar
  (FLOMEKO 2003). The facilities, the meters and all readings are invented.
facility: NORDGAS

pressures: [18, 35, 50]                  # bar, absolute
viscosity: [1.15e-5, 1.20e-5, 1.25e-5]   # Pa s

primary:
  PP: {u: 0.01, description: piston prover}

meters:
  TS: {diameter: 0.1, description: "transfer standard, G250"}
  N2: {diameter: 0.1, description: "working standard, G250"}
  N3: {diameter: 0.1, description: "working standard, G250"}
  N4: {diameter: 0.1, description: "working standard, G250"}
  N5: {diameter: 0.1, description: "working standard, G250"}
  TM: {diameter: 0.2, description: "transfer meter, G1000"}
  N6: {diameter: 0.2, description: "working standard, G1000"}
  N7: {diameter: 0.2, description: "working standard, G1000"}
  N8: {diameter: 0.2, description: "working standard, G1000"}
  N9: {diameter: 0.2, description: "working standard, G1000"}
  C1: {diameter: 0.15, description: "customer's meter, G1000"}
  C2: {diameter: 0.4, description: "customer's meter, G4000"}

chain:
  1:
    references: [PP]
    meters: [TS]
    readings: readings/stage-1.csv
    pipe_volume: 0.3
  2:
    references: [TS]
    meters: [N2, N3, N4, N5]
    readings: readings/stage-2.csv
    pipe_volume: 3
  2a:
    references: [N2, N3, N4, N5]
    meters: [C1]
    readings: readings/stage-2a.csv
    pipe_volume: 6
    customer: true
  3:
    references: [N2, N3, N4, N5]
    meters: [TM]
    readings: readings/stage-3.csv
    pipe_volume: 6
  4:
    references: [TM]
    meters: [N6, N7, N8, N9]
    readings: readings/stage-4.csv
    pipe_volume: 6
  4a:
    references: [N6, N7, N8, N9]
    meters: [C2]
    readings: readings/stage-4a.csv
    pipe_volume: 10
    customer: true

line_pack: {pressure_drift: 0.01, temperature_drift: 0.05}   # bar and K

# Relative standard uncertainties in %. These are also the defaults.
uncertainty:
  scatter: 0.01
  pulses: 0.01
  temperature: {u: 0.018, span: stage}
  pressure: {u: 0.05, span: stage}
  dp: {u: 0.14, span: stage}
  calorific_value: {u: 0.15, span: stage}
  normal_density: {u: 0.15, span: stage}
  co2: {u: 4.7, span: stage}

showcase: {flow: 256, pressure: 35}

repeatability:
  file: evidence/repeatability.csv
recalibration:
  file: evidence/recalibration.csv
  current: 2025
harmonisation:
  file: evidence/harmonisation.csv
  facility: VESTFLOW
  u: 0.07
