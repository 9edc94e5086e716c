format: 2
id: DEMO.P-K2
title: Gas pressure from 1 MPa to 7 MPa
stage: draft-b
date: 2025-06-16
simulated: true
notice: The laboratories are invented, and all results are simulated.
pilot: ALDER
measurand: {name: correction, unit: Pa}
points: {pressure: MPa}
nominal:
  pressure: [1, 2, 3, 4, 5, 6, 7]

participants:
  ALDER: {name: Alder Metrology Institute, standard: pressure balance, traceability: independent}
  BIRCH: {name: Birch Standards Laboratory, standard: pressure balance, traceability: independent}
  CEDAR: {name: Cedar Measurement Centre, standard: pressure balance, traceability: Yew Institute}
  ELM: {name: Elm Bureau of Measures, standard: pressure balance, traceability: independent}
  FIR: {name: Fir Physical Laboratory, standard: pressure balance, traceability: independent}
  HAZEL: {name: Hazel Metrology Service, standard: pressure balance, traceability: independent}
  LARCH: {name: Larch Calibration Centre, standard: pressure balance, traceability: Yew Institute}
  MAPLE: {name: Maple Standards Institute, standard: pressure balance, traceability: independent}
  OAK: {name: Oak Measurement Laboratory, standard: pressure balance, traceability: independent}
  ROWAN: {name: Rowan Institute of Metrology, standard: pressure balance, traceability: independent}

schedule:
  - {loop: A, lab: ALDER, start: 2023-09-04}
  - {loop: A, lab: ALDER, start: 2023-11-06}
  - {loop: A, lab: BIRCH, start: 2024-01-08}
  - {loop: A, lab: CEDAR, start: 2024-03-04}
  - {loop: A, lab: ALDER, start: 2024-04-29}
  - {loop: A, lab: ELM, start: 2024-06-10}
  - {loop: A, lab: FIR, start: 2024-08-19}
  - {loop: A, lab: ALDER, start: 2024-10-21}
  - {loop: A, lab: ALDER, start: 2025-01-13, end: 2025-02-14}
  - {loop: B, lab: ALDER, start: 2023-09-18}
  - {loop: B, lab: ALDER, start: 2023-11-20}
  - {loop: B, lab: HAZEL, start: 2024-01-15}
  - {loop: B, lab: LARCH, start: 2024-03-11}
  - {loop: B, lab: MAPLE, start: 2024-05-06}
  - {loop: B, lab: ALDER, start: 2024-07-01}
  - {loop: B, lab: OAK, start: 2024-08-12}
  - {loop: B, lab: ROWAN, start: 2024-10-07}
  - {loop: B, lab: ALDER, start: 2024-12-02}
  - {loop: B, lab: ALDER, start: 2025-01-27, end: 2025-02-28}

revisions:
  - lab: ELM
    date: 2025-03-24
    reason: Asked to check its results, it found that it had given errors in place of corrections.
    original: originals/ELM.xlsx

standard:
  description: Two gauges, one for each loop, each with two quartz resonant pressure sensors.
  drift: linear
  artefacts:
    TS-A: {loop: A}
    TS-B: {loop: B}
  effects:
    temperature: {half_range: 0.5}
    leak: {admitted: 2}    # Pa/s
    tilt:
      difference: 1
      negligible: true
      reason: This is the change for a tilt of 5°, and the gauges are levelled to within 0.2°.

uncertainty:
  shared:
    Yew Institute: {labs: [CEDAR, LARCH], u_rel: 9e-6}

reference:
  method: weighted-mean
  exclude:
    - lab: MAPLE
      reason: After the circulation it found an error in the effective area of its piston.
