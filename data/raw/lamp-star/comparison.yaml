format: 2
id: DEMO.PR-K4
title: Luminous flux of incandescent lamps
stage: draft-b
simulated: true
pilot: ALTAIR
measurand: {name: luminous flux, unit: lm, compare: ratio}

reference:
  method: cutoff-weighted-mean
  exclude:
    - {lab: SPICA, reason: It found an error in its correction for self-absorption after Draft A.}

withdrawn:
  - {lab: RIGEL, reason: The filament had sagged when the lamp arrived., at: {artefact: L08}}
