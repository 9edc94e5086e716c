"""The words for the choices that settings and tables name by key."""

from keycomp.stats.methods import METHODS, method_named

VARIANTS = {name: method_named(name).words for name in METHODS} | {
    "dersimonian-laird with bootstrap": "DerSimonian–Laird mean with bootstrap",
    "chain": "chain through the pilot",
    "gls": "generalised least squares",
    "full": "full propagation",
    "quadrature": "plain quadrature",
    "correlated": "readings fully correlated",
    "defaults": "full propagation, readings fully correlated",
}
