"""The Markdown that the pilot writes: CommonMark, placeholders, and pandoc's notation for science.

A dollar, a tilde and a caret also occur in ordinary text: in a price, for "about" or a range, and
in a unit. Where two of them happen to form a pair, they are printed as typed.
"""

import re

from markdown_it import MarkdownIt
from markdown_it.rules_inline import StateInline
from mdit_py_plugins.dollarmath import dollarmath_plugin
from mdit_py_plugins.footnote import footnote_plugin
from mdit_py_plugins.subscript import sub_plugin
from mdit_py_plugins.superscript import superscript_plugin

PLACEHOLDER = re.compile(r"\{\s*([^\W\d][^\s{}]*)\s*([^{}]*?)\s*\}")
# The key of an equation, as pandoc-crossref writes it.
EQUATION_LABEL = re.compile(r"\s*\{#eq:([^\s{}]+)\}")

_ORDINARY_SIGN = re.compile(
    r"""
    # The second sign is followed by a number, and so starts an exponent or an amount of its own:
    # m^2/s^2, 10~20~30.
      ([~^]) [^\s~^]+ \1 \d
    # The same holds before a letter, a sign or an opening bracket, unless a plain index stands
    # between the two: kg^-1m^-3 and x^a+y^b, but not H~2~O or m^2^s^-1^.
    | ([~^])
      (?! (?: [-−+]?\d+(?:[.,/]\d+)?[-−+]? | \*?[^\W\d][\w,*]*(?:[-−+]\d)? ) \2 )
      [^\s~^]+ \2 (?: [-−+±({$€£¥\w] | \.\d )
    # Two tildes on each side strike a word out on GitHub.
    | ~~ (?= [^~]+ ~~ | \W | $ )
    # An exponent in square brackets is no footnote: 10^[-6].
    | \^ (?= \[ [-−+\d./]* \] )
    """,
    re.VERBOSE,
)
_CURRENCY = re.compile(
    r"""
    # The first dollar ends the name of a currency: US$, k$.
      (?<=[A-Zk]) \$ [^$\\_^=]* \$
    # An amount is followed by words: $5 in all, paid in US$.
    | \$ [\d.,;:)/]+ (?= [^$\\=]* \$ ) [^$]*? \s \(? [^\W\d_]{2}
    # The second dollar starts a word of its own: $US/$AU.
    | \$ \w+ [-/,:] \$ \w
    """,
    re.VERBOSE,
)


def _placeholder(state: StateInline, silent: bool) -> bool:
    match = PLACEHOLDER.match(state.src, state.pos, state.posMax)
    if match and not silent:
        token = state.push("placeholder", "", 0)
        token.content, token.info = match.groups()
        token.markup = match[0]
    state.pos = match.end() if match else state.pos
    return bool(match)


def _ordinary_sign(state: StateInline, silent: bool) -> bool:
    """Take a sign as plain text before a plugin can take it for the start of a pair."""
    at = state.src, state.pos, state.posMax
    if not (_ORDINARY_SIGN.match(*at) or _CURRENCY.match(*at)):
        return False
    signs = "~~" if state.src.startswith("~~", state.pos) else state.src[state.pos]
    if not silent:
        state.pending += signs
    state.pos += len(signs)
    return True


# Raw HTML stays text.
MARKDOWN = (
    MarkdownIt("commonmark", {"html": False})
    .enable("table")
    .use(sub_plugin)
    .use(superscript_plugin)
    .use(footnote_plugin, move_to_end=False, always_match_refs=True)
    .use(
        dollarmath_plugin,
        allow_space=False,
        allow_digits=False,
        allow_blank_lines=False,
        double_inline=True,
    )
)
MARKDOWN.inline.ruler.after("text", "ordinary_sign", _ordinary_sign)
MARKDOWN.inline.ruler.push("placeholder", _placeholder)
