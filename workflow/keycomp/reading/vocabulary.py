"""The words of laboratories' tables, in English, French, German and Spanish.

Case, accents, spaces and punctuation do not count, so each is listed in one spelling.
"""

import re

from keycomp.reading.headers import header_key


def _listed(**words: str) -> dict[str, tuple[str, ...]]:
    return {name: tuple(re.split(r",\s+", text)) for name, text in words.items()}


_NAMES = _listed(
    lab="""laboratory, participant, institute, NMI, labs, lab name, lab code, lab id, institution,
        lab no, lab number, laboratory id, laboratory no, laboratory number, NMI/DI, participants,
        participating laboratory, participating institute, nom du laboratoire, code laboratoire,
        Laborname, Laborcode, Labornummer, Labor Nr, nombre del laboratorio,
        laboratory name, laboratory code, laboratoire, labo, institut, Labor, Laboratorium,
        Teilnehmer, laboratorio, participante, instituto""",
    value="""result, results, values, measured value, measured values, measurement result,
        measurement value, measurement, measured, valeur déclarée, valeur rapportée, valeurs,
        résultats, gemessener Wert, Messwerte, Ergebnisse, Resultat, valor reportado, resultados,
        valor informado, resultado de la medición, valores,
        reported value, reported result, valeur, résultat, valeur mesurée, résultat de mesure, Wert,
        Messwert, Ergebnis, Messergebnis, valor, resultado, valor medido, resultado de medida""",
    u="""standard uncertainty, combined standard uncertainty, combined uncertainty, std unc,
        standard measurement uncertainty, standard uncertainties, combined std uncertainty,
        incertitude standard, kombinierte Unsicherheit, kombinierte Standardmessunsicherheit,
        std uncertainty, standard unc, uncertainty u, uncertainty (u), incertitude-type,
        incertitude-type composée, incertitude composée, Standardunsicherheit,
        Standardmessunsicherheit, kombinierte Standardunsicherheit, incertidumbre típica,
        incertidumbre estándar, incertidumbre combinada, incertidumbre típica combinada,
        incertidumbre estándar combinada""",
    U="""expanded uncertainty, expanded measurement uncertainty, exp unc, expanded unc,
        exp uncertainty, extended uncertainty, uncertainty U, uncertainty (U), incertitude élargie,
        incertitude de mesure élargie, erweiterte Messunsicherheit, erweiterte Unsicherheit,
        erw Unsicherheit, expanded uncertainties, incertidumbre expandida de medida,
        erw Messunsicherheit, incertidumbre expandida, incertidumbre ampliada""",
    u_rel="""relative standard uncertainty, rel standard uncertainty, rel std unc, u (rel), u_r,
        relative combined standard uncertainty, incertitude-type relative,
        relative Standardunsicherheit, relative Standardmessunsicherheit,
        incertidumbre típica relativa, incertidumbre estándar relativa""",
    U_rel="""relative expanded uncertainty, rel expanded uncertainty, expanded relative uncertainty,
        U (rel), U_r, incertitude élargie relative, relative erweiterte Messunsicherheit,
        relative erweiterte Unsicherheit, incertidumbre expandida relativa""",
    u_repeat_rel="relative repeatability, u_repeat (rel), u_rel_repeat",
    k="""coverage factor, k factor, k value, facteur k, Faktor k, k-Faktor, factor k,
        facteur d'élargissement, Erweiterungsfaktor,
        factor de cobertura""",
    dof="""degrees of freedom, effective degrees of freedom, df, ν, ν_eff, nu_eff, v_eff,
        degrés de liberté, Freiheitsgrade, effektive Freiheitsgrade, grados de libertad""",
    unit="units, unité, Einheit, unidad, unidades",
    included="""include, in reference value, in KCRV, included in KCRV, inclus, einbezogen,
        incluido""",
    excluded="exclude, left out, exclu, ausgeschlossen, excluido",
    readings="number of readings, nombre de lectures, Anzahl der Messungen, número de lecturas",
    date="""date of measurement, measurement date, date of calibration, calibration date,
        date de mesure, Datum, Messdatum, fecha, fecha de medición, fecha de medida""",
    run="run no, run number, Messreihe, série de mesures, serie de medidas",
    cycle="cycle no, replicate, repetition, Zyklus, Wiederholung, ciclo, repetición",
    artefact="artifact, Artefakt, artefacto",
    sensor="capteur, Aufnehmer",
    direction="sens, Richtung, sentido, dirección",
    point="Punkt, Messpunkt, point de mesure, punto",
    temperature="Temperatur, temperatura",
    pressure="pression, Druck, presión, pression nominale, Nenndruck, presión nominal",
    frequency="Frequenz, fréquence, frecuencia",
    flow="flow rate, débit, Durchfluss, caudal",
    mass="masse, masa",
    length="longueur, Länge, longitud",
    wavelength="longueur d'onde, Wellenlänge, longitud de onda",
    voltage="tension, Spannung",
    force="Kraft, fuerza",
    element="elemento",
    analyte="Analyt, analito",
    sample="échantillon, Probe, muestra",
    correction="Korrektion, Korrektur, corrección",
    deviation="écart, Abweichung, desviación",
    error="erreur, Messabweichung, Fehler",
)
_SYMBOLS = _listed(
    value="x, x_i",
    u="u, u_c, u_i, u(x), u(x_i), u_c(x), u(y), u_c(y), u(d), u(D)",
    U="U, U_i, U(x), U(x_i), U(y), U(d), U95",
    u_rel="u_rel",
    U_rel="U_rel",
    k="k",
    dof="ν, ν_eff",
)
_UNCERTAINTY = """uncertainty, measurement uncertainty, uncertainty of measurement, unc, ±,
    incertitude, incertitude de mesure, Unsicherheit, Messunsicherheit, incertidumbre,
    incertidumbre de medida"""
_RELATIVE = """relative uncertainty, rel uncertainty, incertitude relative, relative Unsicherheit,
    relative Messunsicherheit, incertidumbre relativa"""

VAGUE = _listed(
    value="mean, mean value, average, moyenne, valeur moyenne, Mittelwert, media, promedio",
    **dict.fromkeys(("u", "U"), _UNCERTAINTY),
    **dict.fromkeys(("u_rel", "U_rel"), _RELATIVE),
)
"""Headers that serve only where there is no clearer one. An uncertainty goes by its k."""

NOTHING = frozenset(
    {"-", "--", "–", "—", "n/a", "n.a.", "n.a", "na", "nan", "n.m."}
    | {"not measured", "non mesuré", "nicht gemessen", "no medido"}
)
FLAGS = dict.fromkeys(
    ("true", "yes", "y", "1", "vrai", "oui", "wahr", "ja", "verdadero", "sí", "si"), True
) | dict.fromkeys(("false", "no", "n", "0", "faux", "non", "falsch", "nein", "falso"), False)


def _any_of(words: str, around: str = "{}") -> re.Pattern[str]:
    return re.compile(around.format(f"(?:{'|'.join(words.split())})"), re.IGNORECASE)


_WHOLE_WORD = r"(?<![^\W_]){}(?![^\W_])"
MEAN = _any_of(
    r"mean average avg ave median moy(enne)? médiane mittel(wert)? mw media(na)? promedio x̄",
    _WHOLE_WORD,
)
STATISTIC = _any_of(
    r"""spread scatter repeatability dispersion streuung
    total sum min(imum)? max(imum)? range s\.?d\.? r\.?s\.?d std?\.?\s?dev(iation)? std
    stdev\.[sp] σ sigma standard\s(deviation|error) variance somme [ée]cart.type summe stabw
    standardabweichung suma desviaci[oó]n kcrv (reference|consensus|assigned)\svalue""",
    _WHOLE_WORD,
)
BUDGET_TITLE = _any_of(
    r"budget bilan presupuesto uncertainty\s(components|contributions|analysis|sources)"
)
BUDGET_HEADER = _any_of(
    r"""[ck]omponent composante contribu beitrag sensitiv sensibil distribu verteilung source
    fuente quelle einfluss influenc input\squantity divisor"""
)
BUDGET_CORNER = _any_of(
    r"sources? [ck]omponente?[sn]? composantes? fuentes? quelle einflussgr[öo](ß|ss)e quantity",
    r"(uncertainty |input |influence )?{}( of uncertainty| d.incertitude| de incertidumbre)?",
)
"""The whole first cell of a budget's header, whose other cells may be points such as `10 kPa`."""
REPEAT = _any_of(
    r"""run cycle day series? set repeat rep trial before after start end up down sheet tab(le)?
    (in|de)creasing (as|de)cending rising falling avant après jour feuil(le)? zyklus tag vorher
    nachher tabelle messreihe auf ab ciclo día antes después hoja""",
    r"^[\d\W]*(?:st|nd|rd|th)?\W*{}?[\d\W_]*$",
)
"""The name of a sheet that holds a repeat, and not another quantity: `Run 2`, `Before`, `2024`."""
QUANTITY = _any_of(
    r"""analyt analito element measurand messgr compound component substance nuclide isotop
    parameter quantity nominal frequen wavelength material matri congener species gas$ gaz$
    mixture artefact$ artifact$ sensor$""",
    r"^{}",
)
"""The header of a column that names what was measured."""
COMMENT = _any_of(
    r"comment(aire|ario)? remar(k|que) nota note notiz bemerkung(en)? kommentare? observa\w+",
    "{}s?",
)
CAUTION = _any_of(
    r"""k\s?=\s?\d expanded withdrawn? exclu\w+ invalid\w* outlier supersed\w+ replaces? typo
    wrong do\snot\s(use|include) ignore preliminary provisional retir[ée]\w* zurückgezogen
    ungültig ausreißer vorläufig anulad[oa]""",
    _WHOLE_WORD,
)
"""In a row's note, a word that bears on its result."""
EQUIPMENT = _any_of(
    r"""r[ée]f[ée]ren\w+ ambi[ea]nt\w* umgebung\w* (thermo|baro|hygro)m[eèé]t\w+ leak\w*""",
    _WHOLE_WORD,
)
"""At the start of a note, a word that shows its k or unit not to be that of the results."""
LIMIT = _any_of(
    r"""(below|under|unter)\s(the\s|der\s)?(lo[dq]|detection|limit|nachweis\w+|bestimmungs\w+)
    less\sthan upper\s(limit|bound) not\sdetected non.?detect(ed|é)? n\.d\.? bdl
    nicht\snachweisbar no\sdetectado""",
    _WHOLE_WORD,
)
"""In a row's note, words that make its value a limit and not a result."""


def english(header: str) -> str:
    """Return the English name of a header, such as `pressure` for Druck, or else the header."""
    key = header_key(header)
    known = (name for name, own in _NAMES.items() if key in map(header_key, (name, *own)))
    return next(known, header)


def synonyms(name: str) -> list[str]:
    """Return the other headers of a column, each also with the column's symbol after it."""
    names, symbols = _NAMES.get(name) or _NAMES.get(name.lower(), ()), _SYMBOLS.get(name, ())
    styles = ("{} {}", "{}, {}", "{} ({})")
    return [*names, *symbols, *(f.format(n, s) for n in names for s in symbols for f in styles)]


DITTO = ('"', "〃", "''", "”", "“")
