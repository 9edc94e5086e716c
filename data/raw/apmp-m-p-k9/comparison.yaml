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

# The details are the facts of the published Appendix I.
participants:
  NMIA:
    name: National Measurement Institute
    economy: Australia
    standard: liquid manometer
    traceability: independent
    details:
      Make and model: NMIA
      Range: 1 kPa to 120 kPa
      Liquid: mercury
      Gas: dry nitrogen
      Height measured by: laser
      Gravity g: 9.796 377 79 m/s²
      Relative uncertainty of g: 0.42 × 10⁻⁶
      Height above the transfer standard: −113 mm
      Uncertainty of the height: 1.5 mm
      Pressure in the reference column: 0.7 Pa to 1.5 Pa
      Room temperature: (20.0 ± 0.5) °C
      Traceability: 'length: NMIA; density: NPL; gravity: Geoscience Australia'
      Differential transducer: not used
  NSCL:
    name: "National Standards & Calibration Laboratory"
    economy: Syria
    standard: pressure balance
    traceability: PTB
    details:
      Make and model: Futaba AV-02
      Range: 5 kPa to 200 kPa
      Piston: steel
      Cylinder: steel
      Reference temperature: 23 °C
      Effective area A₀: 199.9738 mm²
      Relative uncertainty of A₀: 25 × 10⁻⁶
      Distortion coefficient λ: '0'
      Uncertainty of λ: '0'
      Expansion of piston, cylinder: 11.5 × 10⁻⁶/K, 11.5 × 10⁻⁶/K
      Gravity g: 9.794 027 m/s²
      Relative uncertainty of g: 8.8 × 10⁻⁶
      Height above the transfer standard: −4.7 mm
      Uncertainty of the height: 6 mm
      Gas: nitrogen
      Gauge for the residual pressure: MKS CDG, 13.3 Pa
      Rotation of the piston: 30 rpm to 40 rpm
      Room temperature: (23.0 ± 0.5) °C
      Traceability: PTB
  PTB:
    name: Physikalisch-Technische Bundesanstalt
    economy: Germany
    standard: liquid manometer
    traceability: independent
    details:
      Make and model: Schwien Engineering
      Range: 0 kPa to 180 kPa
      Liquid: mercury
      Gas: nitrogen
      Height measured by: laser interferometer and capacitance bridge
      Gravity g: 9.812 533 m/s²
      Relative uncertainty of g: 0.53 × 10⁻⁶
      Height above the transfer standard: −34 mm
      Uncertainty of the height: 2 mm
      Pressure in the reference column: 0.12 Pa
      Room temperature: 19.71 °C to 20.15 °C
      Traceability: PTB
      Differential transducer: not used
  NIM:
    name: National Institute of Metrology
    economy: China
    standard: pressure balance
    traceability: independent
    details:
      Make and model: DHI PG7607
      Range: 5 kPa to 175 kPa
      Piston: tungsten carbide
      Cylinder: tungsten carbide
      Reference temperature: 20 °C
      Effective area A₀: 1961.0622 mm²
      Relative uncertainty of A₀: 4.5 × 10⁻⁶
      Distortion coefficient λ: 7.15 × 10⁻⁶/MPa
      Uncertainty of λ: 1.5 × 10⁻⁶/MPa (k = 2)
      Expansion of piston, cylinder: 4.5 × 10⁻⁶/K, 4.5 × 10⁻⁶/K
      Gravity g: 9.801 245 m/s²
      Relative uncertainty of g: 0.4 × 10⁻⁶ (k = 2)
      Height above the transfer standard: 168.3 mm
      Uncertainty of the height: 2.0 mm
      Gas: nitrogen
      Gauge for the residual pressure: MKS 690A, 133 Pa × 0.01
      Rotation of the piston: 30 rpm to 40 rpm
      Room temperature: (19.7 ± 0.3) °C
      Traceability: NIM
  VMI:
    name: Vietnam Metrology Institute
    economy: Vietnam
    standard: pressure balance
    traceability: NIMT
    details:
      Make and model: DHI PG7607
      Range: 5 kPa to 175 kPa
      Piston: tungsten carbide
      Cylinder: tungsten carbide
      Reference temperature: 20 °C
      Effective area A₀: 1961.053 mm²
      Relative uncertainty of A₀: 25.5 × 10⁻⁶ (k = 2)
      Distortion coefficient λ: '0'
      Expansion of piston, cylinder: 4.5 × 10⁻⁶/K, 4.5 × 10⁻⁶/K
      Gravity g: 9.786 689 27 m/s²
      Relative uncertainty of g: 5.0 × 10⁻⁶
      Height above the transfer standard: 0 mm
      Uncertainty of the height: 1 mm
      Gas: nitrogen
      Gauge for the residual pressure: Convectron, 0 Pa to 20 Pa
      Rotation of the piston: 30 rpm to 40 rpm
      Room temperature: (20 ± 1) °C
      Traceability: NIMT
  CMS-ITRI:
    name: "Center for Measurement Standards, ITRI"
    economy: Taiwan
    standard: pressure balance
    traceability: PTB
    details:
      Make and model: DHI PG7607
      Range: 5 kPa to 175 kPa
      Piston: tungsten carbide
      Cylinder: tungsten carbide
      Reference temperature: 23 °C
      Effective area A₀: 1961.078 mm²
      Relative uncertainty of A₀: 9.2 × 10⁻⁶
      Distortion coefficient λ: 7.2 × 10⁻⁷/MPa
      Uncertainty of λ: 2.5 × 10⁻⁷/MPa
      Expansion of piston, cylinder: 4.5 × 10⁻⁶/K, 4.5 × 10⁻⁶/K
      Gravity g: 9.789 139 81 m/s²
      Relative uncertainty of g: 0.047 × 10⁻⁶
      Height above the transfer standard: 107.6 mm
      Uncertainty of the height: 0.6 mm
      Gas: nitrogen
      Gauge for the residual pressure: MKS CDG, 133 Pa
      Rotation of the piston: 30 rpm to 40 rpm
      Room temperature: (23.0 ± 1.5) °C
      Traceability: PTB
  MSL:
    name: Measurement Standards Laboratory of New Zealand
    economy: New Zealand
    standard: pressure balance
    traceability: independent
    details:
      Make and model: DHI PC-7100/7600-10-TC
      Range: 8 kPa to 550 kPa
      Piston: tungsten carbide
      Cylinder: tungsten carbide
      Reference temperature: 20 °C
      Effective area A₀: 980.524 mm²
      Relative uncertainty of A₀: 4.6 × 10⁻⁶
      Distortion coefficient λ: 5.3 × 10⁻⁶/MPa
      Uncertainty of λ: 0.5 × 10⁻⁶/MPa (k = 2)
      Expansion of piston, cylinder: 4.5 × 10⁻⁶/K, 4.5 × 10⁻⁶/K
      Gravity g: 9.802 789 m/s²
      Relative uncertainty of g: 0.32 × 10⁻⁶
      Height above the transfer standard: 0.08 mm
      Uncertainty of the height: 0.10 mm
      Gas: nitrogen
      Gauge for the residual pressure: Granville-Phillips Stabil-Ion
      Rotation of the piston: 20 rpm to 45 rpm
      Room temperature: (20.0 ± 0.5) °C
      Traceability: 'mass, length and temperature: MSL'
  NMIJ:
    name: "National Metrology Institute of Japan, AIST"
    economy: Japan
    standard: pressure balance
    traceability: independent
    details:
      Make and model: DHI
      Range: 2.5 kPa to 175 kPa
      Piston: tungsten carbide
      Cylinder: ceramic
      Reference temperature: 23 °C
      Effective area A₀: 1961.153 mm²
      Relative uncertainty of A₀: 6.5 × 10⁻⁶
      Distortion coefficient λ: 4.54 × 10⁻⁶/MPa
      Uncertainty of λ: 4.5 × 10⁻⁷/MPa
      Expansion of piston, cylinder: 4.5 × 10⁻⁶/K, 5.5 × 10⁻⁶/K
      Gravity g: 9.799 480 8 m/s²
      Relative uncertainty of g: 0.2 × 10⁻⁶
      Height above the transfer standard: 1.41 mm
      Uncertainty of the height: 0.5 mm
      Gas: nitrogen
      Gauge for the residual pressure: MKS CDG, 13.3 Pa
      Rotation of the piston: 20 rpm to 30 rpm
      Room temperature: (22.9 ± 0.3) °C
      Traceability: mercury manometer, dimensional standard
  NIMT:
    name: National Institute of Metrology
    economy: Thailand
    standard: pressure balance
    traceability: independent
    details:
      Make and model: DHI PG7601
      Range: up to 350 kPa
      Piston: tungsten carbide
      Cylinder: tungsten carbide
      Reference temperature: 20 °C
      Effective area A₀: 980.5273 mm²
      Relative uncertainty of A₀: 8.1 × 10⁻⁶ (k = 1)
      Expansion of piston, cylinder: 4.5 × 10⁻⁶/K, 4.5 × 10⁻⁶/K
      Gravity g: 9.783 124 3 m/s²
      Relative uncertainty of g: 1.0 × 10⁻⁶
      Height above the transfer standard: 0 mm
      Uncertainty of the height: 0.5 mm
      Gas: nitrogen
      Gauge for the residual pressure: MKS CDG, 0.1 Torr; two Granville-Phillips Convectrons
      Rotation of the piston: 20 rpm to 40 rpm
      Room temperature: 20.5 °C to 20.9 °C
      Traceability: dimensional measurement
      Additional volume of the piston: 29.1 cm³
      Uncertainty of that volume: 3.0 cm³
  SCL:
    name: Standards and Calibration Laboratory
    economy: Hong Kong
    standard: pressure balance
    traceability: NPL
    details:
      Make and model: Ruska 2465A-754A
      Range: 3.5 kPa to 175 kPa
      Piston: stainless steel 440C
      Cylinder: tungsten carbide
      Reference temperature: 20 °C
      Effective area A₀: 335.815 mm²
      Relative uncertainty of A₀: 24 × 10⁻⁶
      Distortion coefficient λ: '0'
      Expansion of piston, cylinder: 15 × 10⁻⁶/K, 15 × 10⁻⁶/K
      Gravity g: 9.787 234 6 m/s²
      Relative uncertainty of g: 0.5 × 10⁻⁶
      Height above the transfer standard: 0 mm
      Uncertainty of the height: 30 mm
      Gas: nitrogen
      Gauge for the residual pressure: Teledyne HPM 4/6-M
      Rotation of the piston: 2 rpm to 26 rpm
      Room temperature: (20 ± 1) °C
      Traceability: NPL
  RCM-LIPI:
    name: RCM-LIPI
    economy: Indonesia
    standard: pressure balance
    traceability: PTB
    details:
      Make and model: DHI PG7601-AMH
      Range: 10 kPa to 350 kPa
      Piston: tungsten carbide
      Cylinder: tungsten carbide
      Reference temperature: 20 °C
      Effective area A₀: 980.509 mm²
      Relative uncertainty of A₀: 14 × 10⁻⁶
      Distortion coefficient λ: 4.2 × 10⁻⁶/MPa
      Uncertainty of λ: 1.0 × 10⁻⁶/MPa
      Expansion of piston, cylinder: 4.5 × 10⁻⁶/K, 4.5 × 10⁻⁶/K
      Gravity g: 9.781 37 m/s²
      Relative uncertainty of g: 5 × 10⁻⁶
      Height above the transfer standard: 0.5 mm
      Uncertainty of the height: 0.03 mm
      Gas: nitrogen
      Gauge for the residual pressure: internal sensor of the PG7000
      Rotation of the piston: 30 rpm to 50 rpm
      Room temperature: (20.0 ± 1.0) °C
      Traceability: PTB
  KRISS:
    name: Korea Research Institute of Standards and Science
    economy: Republic of Korea
    standard: pressure balance
    traceability: independent
    details:
      Make and model: DHI PG7601
      Range: 10 kPa to 350 kPa
      Piston: tungsten carbide
      Cylinder: tungsten carbide
      Reference temperature: 23 °C
      Effective area A₀: 980.5612 mm²
      Relative uncertainty of A₀: 14 × 10⁻⁶
      Distortion coefficient λ: 4.6 × 10⁻⁶/MPa
      Uncertainty of λ: 0.5 × 10⁻⁶/MPa
      Expansion of piston, cylinder: 4.5 × 10⁻⁶/K, 4.5 × 10⁻⁶/K
      Gravity g: 9.798 310 m/s²
      Relative uncertainty of g: 0.5 × 10⁻⁶
      Height above the transfer standard: 0 mm
      Uncertainty of the height: 0.3 mm
      Gas: nitrogen
      Gauge for the residual pressure: MKS CDG, 0.1 Torr
      Rotation of the piston: 20 rpm to 40 rpm
      Room temperature: (20.0 ± 1.0) °C and (23.0 ± 1.0) °C
      Traceability: KRISS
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
