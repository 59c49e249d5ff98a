"""The symbols that arrive when arithmetic is pasted from papers and slides."""

MINUS_SIGNS = "−–‐‑"
TIMES_SIGNS = "×·⋅∗∙"
DIVISION_SIGNS = "÷∕"
INVISIBLE = "\ufeff\u200b\u2060\u00ad"

# Each stands for one character, so that offsets hold.
PASTED = {
    **dict.fromkeys(MINUS_SIGNS, "-"),
    **dict.fromkeys(TIMES_SIGNS, "*"),
    **dict.fromkeys(DIVISION_SIGNS, "/"),
    **dict.fromkeys(f"{INVISIBLE}\u00a0\u2002\u2003\u2009\u202f\u3000", " "),
}
