# yaml-language-server: $schema=.comparison.schema.json
#
# The settings of a comparison. Indentation matters: two spaces for each level.
# To use an optional setting, remove the "# " before its lines and change the values.
# `keycomp check` lists every problem, and `keycomp build` makes the report.

format: 2
id: "STUDY-ID"
title: Gas pressure, 10 kPa to 100 kPa
stage: draft-a                 # draft-a, draft-b or final
type: key                      # key, supplementary or pilot-study

# Marks every page of the report. Remove it once the placeholders in submissions/ are gone.
simulated: true

pilot: LAB-A

# What the laboratories report. Every result is given in this unit.
measurand:
  name: correction
  unit: Pa

# The axes and their units: none, one or several.
points:
  pressure: kPa

# The protocol's values on each axis. `keycomp template` lists them; others are refused.
nominal:
  pressure: [10, 50, 100]

# The laboratories by their short names, in the order of the report.
participants:
  LAB-A: {name: Placeholder laboratory A}
  LAB-B: {name: Placeholder laboratory B}
  LAB-C: {name: Placeholder laboratory C}
  LAB-D: {name: Placeholder laboratory D}

## The reference value. Beside a link, these lines ask for a regional one as well.
# reference:
#   method: weighted-mean      # or mean, median, largest-consistent-subset, mandel-paule, ...
#   exclude:                   # These results still get a degree of equivalence.
#     - {lab: LAB-D, reason: Its standard was found to leak.}

## For the cover.
# date: 2025-09-30
# authors: [First Author, Second Author]

## Codes in place of the laboratories' names, in everything under reports/.
# coded: true
# code_key: a phrase that only you know

## The circulation. Without it, the dates in the submissions tell.
# schedule:
#   - {lab: LAB-A, start: 2025-01-06}
#   - {lab: LAB-B, start: 2025-02-03}
#   - {lab: LAB-C, start: 2025-03-03}
#   - {lab: LAB-D, start: 2025-04-01}
#   - {lab: LAB-A, start: 2025-05-05, end: 2025-05-30}

## The components of the uncertainty budget that the protocol asks for.
# form:
#   budget: [Effective area, Masses, Temperature, Repeatability]

## The transfer standard. The pilot's raw series on it go into standard/.
# standard:
#   description: A resonant silicon gauge
#   drift: bracket             # none, bracket or linear
#   effects:
#     temperature: {u: 0.05}
#     tilt: {difference: 0.02, negligible: true, reason: The gauge is levelled before use.}

## A source of traceability that laboratories share, and its standard uncertainty.
# uncertainty:
#   shared:
#     common piston gauge: {labs: [LAB-B, LAB-C], u: 0.1}

## The limits on |En|.
# verdicts: {pass_limit: 1, warning_limit: 1.2}
