# Figures from the final report of APMP.M.P-K9 (pilot KRISS). README.md says what is derived.
format: 2
id: APMP.M.P-K9
title: Pneumatic absolute pressure from 10 kPa to 110 kPa
stage: final
re_evaluation: true
attach: inputs  # all of them are published
notice: >-
  The pilot's corrections are not published; they are derived from the published deviations.
pilot: KRISS
measurand: {name: correction, unit: Pa}
points: {pressure: kPa}

# The conventions that reproduce the published tables: these, link.method, and the first three
# under standard.
uncertainty:
  coverage: fixed
  propagation: quadrature
  within_lab_correlation: 0
  pilot_as_participant: true

link:
  to: CCM.P-K2
  method: weighted-mean
  results: ccm-p-k2.csv  # the signs are already those of a pressure, not of an effective area

standard:
  travel_rule: half-range
  pooled: true
  loops: pilot
  description: >-
    Two digital gauges travelled in two loops, each with two quartz resonant sensors, HIGH and LOW,
    of range 110 kPa and resolution 0.1 Pa. A third gauge stayed at the pilot laboratory.
  artefacts:
    TS-A1: {loop: A, sensor: HIGH, note: Damaged by over-pressure. The choice of sensor is assumed.}
    TS-A2: {loop: A, sensor: HIGH, note: TS-A1 with new sensors.}
    TS-B1: {loop: B, sensor: HIGH, note: Damaged before its closing run. The choice of sensor is assumed.}
    TS-B2: {loop: B, sensor: LOW, note: TS-B1 with new sensors.}
  # The pilot's single runs are not published, only their mean for each laboratory.
  pilot_runs:
    NMIA: [for NMIA]
    NSCL: [for NSCL]
    PTB: [for PTB]
    NIM: [for NIM]
    VMI: [for VMI]
    CMS-ITRI: [for CMS-ITRI]
    MSL: [for MSL]
    NMIJ: [for NMIJ]
    NIMT: [for NIMT]
    SCL: [for SCL]
    RCM-LIPI: [for RCM-LIPI]
  effects:
    temperature: {step: 3, half_range: 0.5}
    leak: {u: 0.17, reason: That is the largest pressure difference seen with a controlled leak.}
    tilt:
      negligible: true
      reason: The differences are for a tilt of 5°, and the gauge is levelled to 0.1°.
    medium: {negligible: true, reason: Nitrogen and dry air gave the same readings.}
    power: {negligible: true, reason: "Neither 110 V to 220 V nor 50 Hz to 60 Hz had an effect."}

participants:
  NMIA:
    name: National Measurement Institute
    economy: Australia
    standard: liquid manometer
    traceability: independent
  NSCL:
    name: "National Standards & Calibration Laboratory"
    economy: Syria
    standard: pressure balance
    traceability: PTB
  PTB:
    name: Physikalisch-Technische Bundesanstalt
    economy: Germany
    standard: liquid manometer
    traceability: independent
  NIM:
    name: National Institute of Metrology
    economy: China
    standard: pressure balance
    traceability: independent
  VMI:
    name: Vietnam Metrology Institute
    economy: Vietnam
    standard: pressure balance
    traceability: NIMT
  CMS-ITRI:
    name: "Center for Measurement Standards, ITRI"
    economy: Taiwan
    standard: pressure balance
    traceability: PTB
  MSL:
    name: Measurement Standards Laboratory of New Zealand
    economy: New Zealand
    standard: pressure balance
    traceability: independent
  NMIJ:
    name: "National Metrology Institute of Japan, AIST"
    economy: Japan
    standard: pressure balance
    traceability: independent
  NIMT:
    name: National Institute of Metrology
    economy: Thailand
    standard: pressure balance
    traceability: independent
  SCL:
    name: Standards and Calibration Laboratory
    economy: Hong Kong
    standard: pressure balance
    traceability: NPL
  RCM-LIPI:
    name: RCM-LIPI
    economy: Indonesia
    standard: pressure balance
    traceability: PTB
  KRISS:
    name: Korea Research Institute of Standards and Science
    economy: Republic of Korea
    standard: pressure balance
    traceability: independent
  NML-SIRIM: {economy: Malaysia}
  NMISA: {economy: South Africa}
  NPLI: {economy: India}
  NMC A*STAR: {}
  NIS: {}

withdrawn:
  - {lab: NML-SIRIM, reason: A fault in its own standard kept it from measuring.}
  - {lab: NMISA, reason: Over-pressure damaged the transfer standard before it had finished.}
  - {lab: NPLI, reason: Over-pressure damaged the transfer standard before it had finished.}
  - lab: NMC A*STAR
    reason: Withdrew while the draft circulated, as its uncertainty lacked components that the protocol asks for.
  - lab: NIS
    reason: Withdrew while the draft circulated, as a faulty vacuum sensor had spoilt its residual pressures.

schedule:
  - {loop: A, lab: KRISS, start: 2010-02-28, note: last day of the first run}
  - {loop: A, lab: NMIA, start: 2010-03-01}
  - {loop: A, lab: NSCL, start: 2010-04-15}
  - {loop: A, lab: KRISS, start: 2010-06-01}
  - {loop: A, lab: NPLI, start: 2010-07-15, note: standard damaged}
  - {loop: A, lab: KRISS, start: 2010-12-01}
  - {loop: A, lab: PTB, start: 2011-01-15}
  - {loop: A, lab: KRISS, start: 2011-03-01}
  - {loop: A, lab: NIM, start: 2011-06-01}
  - {loop: A, lab: KRISS, start: 2011-07-15}
  - {loop: A, lab: VMI, start: 2011-09-01}
  - {loop: A, lab: CMS-ITRI, start: 2011-10-15}
  - {loop: A, lab: KRISS, start: 2011-12-01, note: year assumed; printed as 2012}
  - {loop: A, lab: MSL, start: 2012-01-15}
  - {loop: A, lab: KRISS, start: 2012-03-01}
  - {loop: B, lab: KRISS, start: 2010-02-28, note: last day of the first run}
  - {loop: B, lab: NMIJ, start: 2010-03-01}
  - {loop: B, lab: NMISA, start: 2010-04-15, note: standard damaged}
  - {loop: B, lab: KRISS, start: 2011-01-15}
  - {loop: B, lab: NMC A*STAR, start: 2011-03-01}
  - {loop: B, lab: NML-SIRIM, start: 2011-04-15}
  - {loop: B, lab: KRISS, start: 2011-06-01}
  - {loop: B, lab: NIMT, start: 2011-07-15}
  - {loop: B, lab: SCL, start: 2011-09-01}
  - {loop: B, lab: KRISS, start: 2011-10-15}
  - {loop: B, lab: NIS, start: 2011-12-01, note: year assumed; printed as 2012}
  - {loop: B, lab: RCM-LIPI, start: 2012-01-15}
  - {loop: B, lab: KRISS, start: 2012-03-01}

# The printed tables are checked, never used. The tolerances, in Pa or as a fraction, come on
# top of half a printed digit.
audit:
  table-11.csv:
    title: Table 11
    tolerance: 0.01
    columns:
      temperature: stability.temperature
      time: stability.time
      travel: stability.travel
      leak: stability.leak
      total: stability.total
      relative: stability.total
  table-12.csv:
    title: Table 12
    tolerance: 0.01
    columns: {mean: link.earlier, u_mean: link.u_earlier}
  table-13.csv:
    title: Table 13
    tolerance: 0.015
    not_independent: &derived The pilot's corrections are derived from the published Table 15-2.
    columns:
      d_NMIA: deviations.d of NMIA
      u_NMIA: deviations.u of NMIA
      d_PTB: deviations.d of PTB
      u_PTB: deviations.u of PTB
      mean: link.here
      u_mean: link.u_here
  table-14.csv:
    title: Table 14
    tolerance: 0.015
    columns: {offset: link.offset, u: link.u, relative: link.u}
  table-15-1.csv: {title: Table 15-1, quantity: deviations.d, tolerance: 0.01, not_independent: *derived}
  table-15-2.csv: {title: Table 15-2, quantity: deviations.d, unit: 1e-6, tolerance: 0.01, not_independent: *derived}
  table-16-1.csv: {title: Table 16-1, quantity: deviations.u, tolerance: 0, relative_tolerance: 0.03}
  table-16-2.csv: {title: Table 16-2, quantity: deviations.u, unit: 1e-6, tolerance: 0, relative_tolerance: 0.03}
  table-17-1.csv:
    title: Table 17-1
    quantity: equivalence.d
    tolerance: 0.02
    not_independent: &linked These are the same deviations plus the link's offset, so they test the link alone.
  table-17-2.csv: {title: Table 17-2, quantity: equivalence.d, unit: 1e-6, tolerance: 0.02, not_independent: *linked}
  table-18-1.csv: {title: Table 18-1, quantity: equivalence.u, tolerance: 0, relative_tolerance: 0.03}
  table-18-2.csv: {title: Table 18-2, quantity: equivalence.u, unit: 1e-6, tolerance: 0, relative_tolerance: 0.03}
  table-18-3.csv: {title: Table 18-3, quantity: equivalence.U, unit: 1e-6, tolerance: 0, relative_tolerance: 0.03}
