"""The words for the choices that settings and tables name by key."""

METHODS = {
    "weighted-mean": "weighted mean",
    "mean": "arithmetic mean",
    "median": "median",
    "largest-consistent-subset": "largest consistent subset",
    "dersimonian-laird": "DerSimonian–Laird mean",
    "mandel-paule": "Mandel–Paule mean",
    "reml": "restricted maximum-likelihood mean",
    "power-moderated-mean": "power-moderated mean",
}

VARIANTS = METHODS | {
    "dersimonian-laird with bootstrap": "DerSimonian–Laird mean with bootstrap",
    "chain": "chain through the pilot",
    "gls": "generalised least squares",
    "full": "full propagation",
    "quadrature": "plain quadrature",
    "correlated": "readings fully correlated",
    "defaults": "full propagation, readings fully correlated",
}
