"""Identify a column's variable from its name and description."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from engine.records.reading.columns.units import is_unit, units_of

# Short names without punctuation, the best first.
_CODES = {
    "hs": "hm0 vhm0 hmo hs wvht swh vcar wssh hsig hsign wavehs hsignificant vghs vavh h13 h13d h3 "
    "whth vwh",
    "tp": "tp tps vtpk dpd pp1d tpeak tpic wppe wavetp tpsmoo rtp rtpeak dominantwpd perpw pwp vtp",
    "fp": "fp fpeak",
    "tz": "tz tm02 t02 vtm02 tm2 mp2 apd averagewpd vtza wavetz wpmh",
    "te": "te tmm10 tm10 t0m1 vtm10 tmm1 mwp",
    "tm": "tm01 t01 tm1 mp1 tm tmean tavg tav tmoy waveta",
    "period": "period periode periodo per",
    "direction": "mwd vmdr dirm mdir theta0 thetam thq th0 wavedir dirp vped thetap dp pdir wavedp "
    "wpdi pkdir dir direction direccion richtung",
    "wind_speed": "wspd w10 ws10 ws velv wsp wndspd uwind10 ff wind uabs",
    "wind_direction": "wdir wd d10 wd10 dirv wnddir udir",
    "wind_u": "u10 uwnd u10n xwindv",
    "wind_v": "v10 vwnd v10n ywindv",
    "current": "hcsp cspd curspd current cs",
    "current_u": "uo ucur ewct",
    "current_v": "vo vcur nsct",
    "water_level": "slev wl wlv wlev ssh zos tide",
    "time": "datetime timestamp time validtime dateheure fechahora datumzeit zeitstempel epochtime "
    "epoch unixtime date fecha datum datenum dt zeit temps clock uhrzeit yyyymmdd ccyymmdd",
    "year": "year yyyy yy yr aa aaaa ano anio annee an jahr y",
    "month": "month mo mon mes mois monat mm m",
    "day": "day dd dy dia jour jj tag d",
    "day_of_year": "doy dayofyear jday yearday",
    "hour": "hour hh hr hora heure stunde hhmm hhmmss h",
    "minute": "minute min mn mi minuto",
    "second": "second ss sec",
    "station": "stationname stationid station stnid stn buoyname buoyid buoy site sitename siteid "
    "platform platformid platformcode location estacion boya bouee messstelle point pointid",
    "latitude": "latitude lat latitud",
    "longitude": "longitude lon long lng longitud",
}
_RANKS = {code: (role, i) for role, codes in _CODES.items() for i, code in enumerate(codes.split())}
_WAVES = ("hs", "tp", "fp", "tz", "te", "tm", "period", "direction")

_PERIOD = r"(?=.*(period|\bper\b))"
_DIRECTION = r"(?=.*(\bdir\b|direc|richtung|procedencia))"
_WIND = r"(?=.*(wind|\bvent\b|viento))"
_CURRENT = r"(?=.*(current|courant|corriente|stromung|sea water))"
_SPEED = r"(?=.*(speed|spd|vitesse|velocidad|geschwindigkeit|velocity))"
_EAST = r"(?=.*(eastward|zonal|\bu (wind |current )?component))(?!.*(stress|wave|stokes))"
_NORTH = r"(?=.*(northward|meridional|\bv (wind |current )?component))(?!.*(stress|wave|stokes))"
# Phrases in English, French, Spanish and German; the first that fits wins.
_PHRASES = [
    ("", _CURRENT + _DIRECTION),
    ("wind_u", "^" + _WIND + _EAST),
    ("wind_v", "^" + _WIND + _NORTH),
    ("current_u", "^" + _CURRENT + _EAST),
    ("current_v", "^" + _CURRENT + _NORTH),
    ("wind_direction", _WIND + _DIRECTION + r"(?!.*(wave|sea\b|\bmar\b|\bmer\b|see\b))"),
    ("wind_speed", _WIND + _SPEED + r"(?!.*(component|eastward|northward))"),
    ("current", _CURRENT + _SPEED + r"(?!.*(component|eastward|northward))"),
    ("direction", _DIRECTION + r"(?=.*(mean|moyen|media|mittlere))"),
    ("direction", _DIRECTION + r"(?=.*(wave|peak|pic|houle|vague|ola|olea|welle|dominant))"),
    ("hs", r"(?=.*(signi|\bsig\b))(?=.*(height|\bht\b|hauteur|altura|hohe|hoehe))"),
    ("fp", r"(?=.*(peak|\bpic))(?=.*frequen|.*frecuen)(?!.*period)"),
    ("tp", _PERIOD + r"(?=.*(peak|\bpic\b|\bpico\b|dominant|density maximum|spitzen))"),
    ("te", _PERIOD + r"(?=.*(energ|inverse frequency))"),
    ("tz", _PERIOD + r"(?=.*(zero|cero|null|cross|second (frequency )?moment|0 y 2))"),
    ("tm", _PERIOD + r"(?=.*(mean|average|\bavg\b|moyen|medio|mittlere|first))"),
    ("hs", r"wave ?(height|ht)|wellenh|hauteur.*(vague|houle)|altura.*ol(a|eaje)"),
    ("period", _PERIOD + r"(?=.*(wave|vague|houle|ola|olea|welle))(?!.*signi)"),
    ("water_level", r"^((?!above|below|\bat\b).)*(water|sea) ?level\b"),
    ("water_level", r"surface (elevation|height)|niveau|nivel|wasserstand"),
    ("time", r"\b(date|time|datetime|timestamp|fecha|datum|zeit)\b(?!.*(zone|step))"),
]
_OTHER = re.compile(
    r"\b(h?max(?!imum$)\w*|min|minimum|std|stdev|sd|sigma|err|error|bias|diff|anom\w*|spread\w*|"
    r"spr|gusts?|rms|highest wave|crest|pressure|rafale|racha|boe|uncertainty|dm|count)\b"
)
_FLAG = re.compile(r"\b(q?flags?|qc|qcflag|qf|qartod|quality|qualite|calidad|qualitat)\b")
# These make a flag only alone or beside a variable's name, unlike "valid_time" or "battery status".
VERDICTS = r"(?:is )?(?:q|status|valid|validity|invalid|ok|good|bad|suspect)"
_VERDICT = re.compile(rf"{VERDICTS}(?: (?P<after>.+))?|(?P<before>.+?) {VERDICTS}")
_PARTITION = re.compile(
    r"swell|wind ?(sea|wave|see)|partition|mar de (fondo|viento)|mer du vent|dunung|duenung|"
    r"\b(sw|ww|[sfp]|sw|ptn|part) ?\d\b|\b(sw|ww|wind|v)$|\b(hs|hm0|tp|tz|tm\d*|dir) sea$|"
    r"^(swht|swpr|swp|wwh|wwp|swd|wwd|shww|shts|mpww|mpts|hswe)$"
)
_DESCRIBED_FLAG = re.compile(r"(status|quality|qc) flag|\bqartod\b")
_FOREIGN = re.compile(
    r"^(?!.*(wave|height|period|wind|level|tide|current|direction|speed))"
    r".*(precipitation|\brain|temperature|salinity|pressure|humidity|radiation|\bflux)"
)
# The roles in each set share a unit, so a description outranks a name between them.
_KINDRED = (
    {"direction", "wind_direction", ""},
    {"wind_speed", "wind_u", "wind_v", "current", "current_u", "current_v"},
)
_PLAIN_WORDS = {"significant", "sig", "wave", "waves", "height", "sea", "surface", "of", "in"}
_TOTAL = re.compile(r"total|combined|and swell")


@dataclass(frozen=True)
class Meaning:
    role: str = ""
    rank: float = 0  # lower for a surer or a better column
    partition: bool = False  # swell or wind sea alone


def words_of(text: str) -> str:
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text[:300])  # split camelCase
    text = text.replace("m-1", "mm1").replace("1/3", "13")
    letters = unicodedata.normalize("NFKD", text.lower()).encode("ascii", "ignore").decode()
    return " ".join(re.findall(r"[a-z0-9]+", letters))


@lru_cache(maxsize=4096)
def meaning(name: str, description: str = "") -> Meaning:
    name = re.sub(r" #\d+$", "", name)
    words, described = words_of(name), words_of(description)
    if _FLAG.search(words):
        return Meaning("flag")
    if (verdict := _VERDICT.fullmatch(words)) and words != "q":
        subject = verdict["before"] or verdict["after"] or ""
        if subject in ("", "data", "wave") or units_of(_by_name(subject, subject)[0]):
            return Meaning("flag")
    role, rank = _by_name(name, words)
    if _DESCRIBED_FLAG.search(described) and (not role or rank >= 20):
        return Meaning("flag")
    told, told_rank = _by_phrase(described)
    if units_of(role) and _FOREIGN.search(described):
        return Meaning()
    if role and told_rank and any({role, told} <= kin for kin in _KINDRED):
        role = told
    elif role in ("", "period", "tm") or len(words) == 1 or words == "mwp":
        # A description overrides a vague name.
        if words == "mwp" and told == "tm":
            told = "te"  # ERA5's "mean wave period" is the energy period
        if told and told != "time" and (not role or (told in _WAVES and told != "period")):
            role, rank = told, rank if role else told_rank + 100
    texts = (words, described)
    partition = role in (*_WAVES, "") and (
        name == "SwH" or any(_PARTITION.search(t) and not _TOTAL.search(t) for t in texts)
    )
    return Meaning(role, rank, partition)


def qualifiers(name: str) -> set[str]:
    """Return the words of a heading that may identify a point or a partition of the sea."""
    words = set(words_of(name).split()) - _PLAIN_WORDS
    return {w for w in words if not is_unit(w) and _RANKS.get(w, ("",))[0] not in _WAVES}


def _by_name(name: str, words: str) -> tuple[str, float]:
    bare = words_of(re.sub(r"[(\[][^()\[\]]*[)\]]", " ", name)).replace(" ", "")
    statistic = words.replace("density maximum", "")
    other_statistic = _OTHER.search(statistic.replace(" dm", ""))
    if bare in _RANKS and not (_RANKS[bare][0] in _WAVES and other_statistic):
        return _RANKS[bare]
    if _OTHER.search(statistic):
        return "", 0
    # A code among other words, as in "MeanWavePeriod_Tm02" or "hs_total", says more than they do.
    tokens = words.split()
    codes = [_RANKS[t] for t in tokens if t in _RANKS and _RANKS[t][0] in _WAVES[:6]]
    phrase = _by_phrase(words)
    if codes and phrase[0] not in ("direction", "wind_direction"):
        role, rank = codes[0]
        plain = all(t in _RANKS or is_unit(t, role) or t in ("total", "tot", "in") for t in tokens)
        return role, rank + (20 if plain else 60)
    if not phrase[0] and tokens and tokens[0] in _RANKS and len(tokens[0]) > 2:
        role, rank = _RANKS[tokens[0]]
        if is_unit("".join(tokens[1:]), role) or is_unit("/".join(tokens[1:]), role):
            return role, rank + 20
    return phrase


def _by_phrase(words: str) -> tuple[str, float]:
    if words and not _OTHER.search(words.replace("density maximum", "")):
        for i, (role, pattern) in enumerate(_PHRASES):
            if re.search(pattern, words):
                return role, 40 + i
    return "", 0


def is_known(name: str) -> bool:
    """True if a cell is a recognised heading. Units such as "m" and "hr" do not count."""
    return len(name) > 1 and not is_unit(name) and meaning(name).role != ""


def is_bare_direction(name: str, description: str = "") -> bool:
    """True if a heading says "direction" without saying of what."""
    words = set(words_of(re.sub(r"[(\[].*| #\d+$", "", name)).split())
    of_waves = re.search(
        r"wave|swell|peak|houle|vague|ola|olea|welle", words_of(f"{name} {description}")
    )
    rest = words - {"mean", "avg", "average", "true", "from", "to", "deg", "degrees", "degt", "1"}
    return not of_waves and bool(rest) and rest <= {"dir", "direction", "direccion", "richtung"}


def is_speed(name: str) -> bool:
    words = words_of(name)
    return meaning(name).role in ("wind_speed", "current") or bool(re.match(_SPEED, words))


def names_a_partition(text: str) -> bool:
    return bool(_PARTITION.search(words_of(text)))
