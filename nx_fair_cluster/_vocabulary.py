"""The words of people's sheets, in English, German, French and Spanish.

Each entry is a regular expression for text in lower case and without accents. To add a language,
add its words to each entry.
"""

from __future__ import annotations

import re
import unicodedata
from functools import cache, lru_cache

CLASS_LISTS, CLASS_SETTINGS = "Class lists", "Class settings"  # the sheets that a placement adds
SETTINGS_VERSION = "format version"  # the setting that only such a sheet has

WORDS = {
    # Headings, in which the words may stand anywhere.
    "friend": {
        "en": r"friend|budd(y|ie)|mates?\b|nomin|\bnom ?\d|\bpals?\b",
        "de": r"freund|wunsch|mitschuler",
        "fr": r"\bamie?s?\b|copain|copine|camarade",
        "es": r"\bamig[oa]s?\b|companer|amistad",
        "nl": r"vriend",
    },
    "choice": {
        "en": r"choi|cho[os]s?e|pick|prefer|partner|\blikes?\b|\bwish|\bwant|request"
        r"|\b(work|sit|be|play|stay|go|put|share|learn|pair|room)s? (well |best )?(with|next)"
        r"|gets? (on|along)|good (match|fit|with|influence)|favou?rite|positive",
        "de": r"\bwahl|\bmit wem|mochte",
        "fr": r"souhait|\bv(oe|œ)ux?\b|avec qui",
        "es": r"elecci|\belig|opcion|con quien|quiere|lleva bien",
    },
    "tie": {  # as researchers call it
        "en": r"alter|neighbo|contacts?\b(?! ?(n|e|p|d))|advi[cs]|\bties?\b|\btied|link"
        r"|connect|\bknows?\b|\bedge|adjacen|\bwho|\bwith\b|peer|follow",
    },
    "negation": {
        "en": r"\bnot\b|n['’]t\b|\b(dont|cannot)|never|\bno\b(?!\W*\d)|\bnon\b",
        "de": r"\bnicht|\bkein|\bnie(mals)?\b",
        "fr": r"\bpas\b|jamais",
        "es": r"\bnunca",
        "nl": r"\bniet\b",
    },
    "parting": {  # after a negation, these keep people together
        "en": r"sep[ae]r[ae]|split|\bparted|without|\bapart (from|$)|away from|\blose\b",
        "de": r"trenn|\bohne\b",
        "fr": r"\bsans\b",
        "es": r"\bsin\b",
    },
    "company": {  # after a negation, these keep people apart
        "en": r"\bwith\b|together|same|\bnear|next to|^not friend",
        "de": r"\bmit\b|zusammen|neben",
        "fr": r"\bavec\b|ensemble",
        "es": r"\bcon\b|junt[oa]",
    },
    "instruction": {  # on how to answer, in which a negation says nothing about the names
        "en": r"(no|not) (more|less|fewer) than|at least|yourself|if (not|no|none)\b"
        r"|promise|guarantee|\b(write|enter|use|list|type|include)\b|required|compulsory"
        r"|in (any|no) (particular )?order|nickname|abbreviat|\bblank",
        "de": r"nicht mehr als|garant|versprech|schreib|eintrag",
        "fr": r"pas plus d|promet|ecri[rv]|obligatoire",
        "es": r"no mas de|escrib|obligatori",
    },
    "reservation": {
        "en": r"\b(but|too|however|although|though|except)\b",
        "de": r"\b(aber|jedoch)\b",
        "fr": r"\b(mais|trop)\b",
        "es": r"\b(pero|demasiado)\b",
    },
    "separation": {
        "en": r"\bnotwith|avoid|apart\b|sep[ae]r[ae]|dislik|enem"
        r"|least|conflict|bull(y|ie)|away|without|exclu|reject|negativ|\bhate|worst|clash"
        r"|split|keep from|different (class|team|group|room)|incompatib|\bveto|\banti|distract"
        r"|argu[em]|fight|unkind|annoy|\bf[ae]ll\w* out|pick\w* on\b|break\w* ?up"
        r"|\bun(suit|friend|want|desir|welcom)|^[-−–]$|[☹🙁😞😟😠😡👎❌]"
        r"|\b(winds?|wound|sets?|eggs?) (\w+ ){0,2}(up|off|on)\b"
        r"|(space|distance|break) from|clear of|keep\b.*\bfrom",
        "de": r"trenn|abstand|\bohne\b|konflikt|meid|ungern|auseinander|streit|unerwunscht",
        "fr": r"\bsans\b|evit|eloign|conflit|ecart|dispute|indesirable",
        "es": r"\bsin\b|\blejos|aleja|apartad|pelea",
    },
    "trouble": {  # means separation above names, but stands above other things too
        "en": r"\bhard\b|difficult|trouble|problem|struggle|\bbad\b|\bissue|concerns?\b|\bworr"
        r"|toxic|\btension|disrupt|unhelpful|\bpoor|\bformer|\bex\b|scared|afraid",
        "de": r"schwierig|schlecht",
        "fr": r"\bsouci",
        "es": r"dificult|\bmal\b",
    },
    "chosen by": {  # the names are those of the choosers
        "en": r"(chosen|picked|selected|nominated|named|liked|requested|wanted) by\W*$",
        "de": r"(gewahlt|gewunscht) von\W*$",
        "fr": r"choisie?s? par\W*$",
        "es": r"elegid[oa]s? por\W*$",
    },
    "togetherness": {
        "en": r"together|\bmust\b|twin|sibling|\b(brother|sister)",
        "de": r"zwilling|geschwister|\bmuss\b|^zusammen",
        "fr": r"ensemble|jume[al]|fratrie|\bdoit\b",
        "es": r"\bjunt[oa]s|gemel|melliz|herman[oa]",
    },
    "unit": {
        "en": r"\b(hour|week|day|month|minute|period|slot|lesson|room)s?\b",
        "de": r"stunde|woche|\btage?\b|monat",
        "fr": r"heure|semaine|\bjours?\b",
        "es": r"\bhoras?\b|semana|\bdias?\b",
    },
    "count": {
        "en": r"\b(n|num|number|count|total|how many)\b(?!\W*\d)|degree|score|rating",
        "de": r"anzahl",
        "fr": r"nombre d",
        "es": r"numero de|cuant[oa]s",
    },
    "name": {
        "en": r"name|pupil|student|child|person|respondent|member|\bego\b|are you|learner"
        r"|participant|camper|player",
        "de": r"schuler|\bkind\b|teilnehm",
        "fr": r"\bnoms?\b(?! ?\d)|prenom|eleve|enfant|etudiant",
        "es": r"nombre(?! d['e] ?(?!l))|apellido|alumn|estudiante",
    },
    "child": {  # on a form that a parent fills in, the name of the one who is placed
        "en": r"child|pupil|student|camper",
        "de": r"\bkind|schuler",
        "fr": r"enfant|eleve",
        "es": r"\bhij[oa]|alumn",
    },
    "place in series": {  # what tells Friend 1 from Friend 2
        "en": r"\d+(st|nd|rd|th|er|e|o|a)?|\b([a-h]|i{1,3}|iv|one|two|three|four|five|six|first"
        r"|second|third|fourth|fifth|sixth|best|closest|other|another|next|else|more|no|optional)\b",
        "de": r"\b(erste|zweite|dritte)[rs]?\b",
        "fr": r"\b(premiere?|deuxieme|troisieme)\b",
        "es": r"\b(primer[oa]?|segund[oa]|tercer[oa]?)\b",
    },
    "of the answer": {"en": r"respon|submi|collector|entry|^ip"},  # an id that is not the person's
    "first name": {
        "en": r"(first|given|fore|preferred|christian|chosen) ?name|^first$|known as",
        "de": r"vorname|rufname",
        "fr": r"prenom",
    },
    "last name": {
        "en": r"(last|family|sur) ?name|^last$",
        "de": r"nachname|familienname",
        "fr": r"^nom( de famille)?$",
        "es": r"apellido",
    },
    "somebody else": {  # a name that is not the person's own
        "en": r"parent|guardian|carer|mother|father|teacher|tutor|\bschool|emergency|user ?name"
        r"|(class|group|team|house|form|section|course) ?(name|id)",
        "de": r"eltern|mutter|vater|lehrer|lehrkraft",
        "fr": r"\b(mere|pere)\b|enseignant|professeur|responsable",
        "es": r"\b[mp]adre|profesor|maestr[oa]",
    },
    "id": {
        "en": r"\b(id|upn|uid|number|no|code|e-?mail)\b|^#$|id$",
        "de": r"\bnr\b|nummer",
        "fr": r"courriel|identifiant|matricule|^n ?(°|o\b)",
        "es": r"correo|\bnumero\b|codigo",
    },
    "time": {  # of an answer to a form
        "en": r"time ?stamp|(start|completion|submission|end|recorded) (time|date)|submitted",
        "de": r"zeitstempel|startzeit|fertigstellungszeit",
        "fr": r"horodat|heure de (debut|fin)",
        "es": r"marca temporal|hora de (inicio|finalizacion)",
    },
    "gender": {
        "en": r"\bgender|\bsex\b|^[mf] ?(/|or) ?[mf]\W*$|^[bg] ?/ ?[bg]$|\bboy.*girl|\bgirl.*boy",
        "de": r"geschlecht|^[mw] ?/ ?[mw]( ?/ ?d)?$",
        "fr": r"\bsexe\b|\bgenre\b|^[fg] ?/ ?[fg]$",
        "es": r"\bsexo\b|\bgenero\b",
    },
    "class column": {
        "en": r"\b(class|team|group|room|form|set|section)(es|s)?\b",
        "de": r"klasse|gruppe",
        "fr": r"\b(classe|equipe|groupe)\b",
        "es": r"\b(clase|grupo|equipo|aula)\b",
    },
    "attribute": {"en": r"gender|sex|class|group|grade"},  # of a column before a matrix
    # The names of tabs.
    "set aside": {  # people who may no longer, or not yet, belong on the list
        "en": r"leav(er|ing)|\bleft\b|withdraw|remov|delet|archiv|\bold\b|last year|previous"
        r"|waiting|wait ?list|reserve|cancel|former|backup|staff|teacher",
        "de": r"abgang|abgemeldet|\balt\b|warteliste",
        "fr": r"depart|\bpartis|sortant|ancien|attente",
        "es": r"\bbajas?\b|antigu|espera",
    },
    # Cells, in which the words may stand anywhere.
    "and": {"en": r"\band\b|\sor\s", "de": r"\s(und|oder)\s", "fr": r"\s(et|ou)\s", "es": r"\sy\s"},
    "class": {
        "en": r"^(class|team|group|room) ",
        "de": "^klasse ",
        "fr": "^classe ",
        "es": "^clase ",
    },
    "leaving": {
        "en": r"\bleav(ing|er)\W*$|\bleaving (in|at|on|after|school)|has left|left school|withdrawn"
        r"|not returning|moving (away|abroad|school)",
        "de": r"abgemeldet|verlasst|zieht (weg|um)\b|schulwechsel",
        "fr": r"\bquitte|demenage|\bradiee?\b",
        "es": r"\bde baja\b|\bse va\b|se traslada",
    },
    # Cells, which the words must fill.
    "female": {
        "en": r"f|fem|females?|girls?|wom[ae]n",
        "de": r"w|weibl(ich)?|madchen|maedchen|frau",
        "fr": r"filles?|femmes?|feminin",
        "es": r"mujer(es)?|femenino|ninas?|chicas?",
    },
    "male": {
        "en": r"b|males?|boys?|m[ae]n",
        "de": r"j|ma?e?nnl(ich)?|jungen?|mann",
        "fr": r"h|garcons?|hommes?|masculin",
        "es": r"v|hombres?|varon|masculino|ninos?|chicos?",
    },
    "yes": {
        "en": r"y|yes|x|true|1|[✓✔☑√×*]\ufe0f?",
        "de": r"j|ja|wahr",
        "fr": r"oui|vrai",
        "es": r"si",
    },
    "no": {"en": r"n|no|false|0|☐", "de": r"nein|falsch", "fr": r"non|faux", "es": r"falso"},
    "nobody": {
        "en": r"none|nobody|no[ -]?one|nil|any(one|body)?|no (preference|choice|friends?)|absent"
        r"|(i )?(don['’]?t|do not) (mind|care|know)|n/?a|[-–—/?.]*",
        "de": r"niemand(en)?|keine?[rn]?|egal",
        "fr": r"personne|aucune?|neant|peu importe",
        "es": r"nadie|ningun[oa]?|cualquiera|me da igual",
    },
    "level": {
        "en": r"low(er)?|mid(dle)?|med(ium)?|high(er)?|(above|below|at)\b.*|average|expected|weak"
        r"|strong|exceeding|emerging|[lmh]a?|wts|exs|gds|[a-f][+-]?",
        "de": r"niedrig|mittel|hoch|schwach|stark|(sehr )?gut",
        "fr": r"faible|moyen|fort|bon|eleve|fragile",
        "es": r"baj[oa]|medi[oa]|alt[oa]",
    },
    "summary": {  # the label of a row that is no person
        "en": r"((grand|sub|class|year) ?)?(totals?|sums?|averages?|avg|median|count)\b.*"
        r"|(number|no\.?) of .*|points possible|(max(imum)?|min(imum)?|full|possible) "
        r"(points|marks?|scores?|possible)|maximum|minimum|out of|marks available|boys|girls"
        r"|(fe)?males?|(open-ended )?response",
        "de": r"(summe|gesamt|insgesamt|durchschnitt|mittelwert|anzahl)\b.*|jungen|madchen",
        "fr": r"(moyenne|effectif|bareme)\b.*|garcons|filles",
        "es": r"(promedio|suma)\b.*|media|ninos|ninas|chicos|chicas",
    },
    "example": {  # a row that shows how to fill in the sheet, or a learning platform's own
        "en": r"e\.g\b.*|example\b.*|(test|sample)\W*(student|pupil)|student\W*test",
        "de": r"z\. ?b\b.*|beispiel\b.*",
        "fr": r"exemple\b.*",
        "es": r"ejemplo\b.*",
    },
    "running number": {"en": r"|id|no|n|number", "de": r"nr|nummer", "es": r"numero"},
    "bare name": {"en": r"name", "es": r"nombre", "nl": r"naam"},
    "name or summary": {"en": r"max|min|mean"},
    "subheading": {
        "en": r"(class|year|grade|form|group|room|section|team|set|notes?|key|mrs?|ms|miss)\b.*"
        r"|.*\b(class|group|room|pupils|students|starters|leavers)",
        "de": r"(klasse|gruppe|jahrgang|frau|herr)\b.*",
        "fr": r"(classe|groupe|mme)\b.*",
        "es": r"(clase|grupo|curso|aula)\b.*",
    },
}

# The words of research files: cells, the headings of edge lists, and the files in an archive.
YES = frozenset(
    {"1", "x", "y", "yes", "t", "true", "✓", "✔", "✔️", "☑", "√", "×", "✗", "●", "•", "*"}
)
NO = frozenset({"0", "n", "no", "f", "false", "☐"})
SUMS = re.compile(r"(grand |sub|row |column )?(totals?|sums?|summe|gesamt|average|mean)\W?", re.I)
ID_NAMES = ("id", "nodeid", "node", "vertex", "name", "label")
AGE = re.compile(r"(?<![a-z])([aâ]ges?|alter|edad|birth\w*|born|yob)(?![a-z])", re.IGNORECASE)
UNKNOWN_CODES = (0, -1, -9, -99, -999, 9, 98, 99, 999, 9999)  # as surveys use them
UNKNOWN_SPELLINGS = frozenset(
    {"none", "nan", "unknown", "null", "na", "n/a", "#n/a", "<na>", "missing", "?", "-", "--", "."}
)
END_NAMES = (
    ("source", "target"),
    ("from", "to"),
    ("src", "dst"),
    ("src", "dest"),
    ("source", "destination"),
    ("sourceid", "targetid"),
    ("fromid", "toid"),
    ("fromnodeid", "tonodeid"),
    ("sender", "receiver"),
    ("ego", "alter"),
    ("startid", "endid"),
    *((f"{word}1", f"{word}2") for word in ("node", "id", "name", "person", "vertex", "user")),
    *((f"{word}a", f"{word}b") for word in ("node", "id", "person")),
)
WEIGHT_NAMES = ("weight", "weights")
TIME_HEADING = re.compile(r"\b(t|time|timestamp|date|datetime|when|year|day|week|onset|terminus)\b")
HEADER_WORDS = {"", "id", "index", "source", "from", "node", "node1", "name"}
ABOUT_A_TIE = re.compile(r"same|recipro|mutual|direct|gender|sex|wave|time|year|\bid\b")
LIMIT = re.compile(r"\b(no|not|nicht|pas) (more|mehr|plus|mas) (than|als|de)\b")
EDGE_FILES = re.compile(r"edge|link|(?<![a-z])(ties?|arcs?|rel)|^out\.|matrix", re.I)
NODE_FILES = re.compile(r"node|vert|attr|people|person|target|meta|\.(clu|vec)$", re.I)
OTHER_FILES = re.compile(r"^[._]|readme|licen[cs]e|citing|gprops|^meta\.", re.I)
NOT_GROUPS = re.compile(r"name|label|initial|(^|[\W_])id$")


@lru_cache(maxsize=4096)
def unaccented(text: str) -> str:
    """Text in lower case, without accents or extra spaces."""
    letters = unicodedata.normalize("NFKD", " ".join(text.casefold().split()))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


@cache
def pattern(meaning: str) -> re.Pattern[str]:
    return re.compile("|".join(f"(?:{words})" for words in WORDS[meaning].values()))


def mentions(meaning: str, text: str) -> bool:
    """Whether some text has a word of this meaning in it."""
    return bool(pattern(meaning).search(unaccented(text)))


def means(meaning: str, text: str) -> bool:
    """Whether the whole of some text has this meaning."""
    return bool(pattern(meaning).fullmatch(unaccented(text).rstrip(".:! ")))
