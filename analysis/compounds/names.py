"""From what a user calls a compound to its entry in the database."""

from __future__ import annotations

import difflib
import mmap
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

from analysis.compounds.tables import data_file, keys

# In order of trust. The tables of ions are left out: nobody distils tetraethylammonium.
_COMMON = (
    "chemicals/Identifiers/chemical identifiers example user db.tsv",
    "chemicals/Identifiers/Inorganic db.tsv",
    "chemicals/Identifiers/chemical identifiers pubchem small.tsv",
)
_RARE = "chemicals/Identifiers/chemical identifiers pubchem large.tsv"
_CAS = re.compile(r"\d{2,7}-\d\d-\d")

_ABBREVIATIONS = {
    "acn": "acetonitrile", "co2": "carbon dioxide", "dcm": "dichloromethane",
    "deg": "diethylene glycol", "dipe": "diisopropyl ether", "dmf": "n,n-dimethylformamide",
    "dmso": "dimethyl sulfoxide", "eg": "ethylene glycol", "etbe": "637-92-3",
    "etoac": "ethyl acetate", "etoh": "ethanol", "h2o": "water", "ipa": "2-propanol",
    "mdea": "105-59-9", "mea": "ethanolamine", "mecn": "acetonitrile", "meg": "ethylene glycol",
    "mek": "2-butanone", "meoh": "methanol", "mibk": "108-10-1", "mtbe": "1634-04-4",
    "nmp": "872-50-4", "pg": "1,2-propanediol", "tame": "994-05-8", "teg": "triethylene glycol",
    "thf": "tetrahydrofuran",
}  # fmt: skip
AMBIGUOUS = {
    "tea": ("triethylamine", "triethanolamine"),
    "dea": ("diethylamine", "diethanolamine"),
    "dme": ("dimethyl ether", "1,2-dimethoxyethane"),
    "xylene": ("o-xylene", "m-xylene", "p-xylene"),
    "cresol": ("o-cresol", "m-cresol", "p-cresol"),
    "butanediol": ("1,4-butanediol", "1,3-butanediol", "2,3-butanediol", "1,2-butanediol"),
    "propanediol": ("1,2-propanediol", "1,3-propanediol"),
}
# By custom these mean the straight-chain isomer, but the user should hear that.
ISOMER_ASSUMED = ("propanol", "butanol", "pentanol", "hexanol", "heptanol", "octanol")


@dataclass(frozen=True)
class Entry:
    cas: str
    formula: str
    molar_mass: float  # kg/mol
    inchi_key: str
    name: str
    systematic_name: str
    synonyms: tuple[str, ...]

    @classmethod
    def from_line(cls, line: str) -> Entry:
        _, cas, formula, mass, _, _, key, systematic, name, *synonyms = line.rstrip().split("\t")
        return cls(
            cas, formula, float(mass) / 1e3, key, name or systematic, systematic, (*synonyms,)
        )


def normalise(name: str) -> str:
    return " ".join(re.sub("[‐‑–−]", "-", name).casefold().split())


def _entries_with(table: str, word: str) -> Iterator[Entry]:
    with (
        data_file(table).open("rb") as file,
        mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data,
    ):
        wanted, position = b"\t" + word.encode(errors="replace"), 0
        while (position := data.find(wanted, position)) >= 0:
            position += len(wanted)
            if data[position : position + 1] in b"\t\r\n":
                start, end = data.rfind(b"\n", 0, position) + 1, data.find(b"\n", position)
                position = end if end >= 0 else len(data)
                yield Entry.from_line(data[start:position].decode())


def _look_in(tables: tuple[str, ...], word: str) -> Entry | None:
    entries = [entry for table in tables for entry in _entries_with(table, word)]
    if _CAS.fullmatch(word):
        return next((entry for entry in entries if entry.cas == word), None)
    for entry in entries:
        if word in (entry.name.casefold(), entry.systematic_name.casefold()):
            return entry
    # Among the synonyms are trade names and initials, which mean different things in each trade.
    if len(word) <= 4 and word.isalpha():
        return None
    return next((entry for entry in entries if word in entry.synonyms), None)


@cache
def identify(name: str) -> Entry | None:
    word = normalise(name)
    if not word or word in AMBIGUOUS:
        return None
    word = _ABBREVIATIONS.get(word, word)
    spellings = dict.fromkeys([word, word.replace("_", " "), word.replace(" ", "")])
    for tables in (_COMMON, (_RARE,)):
        for spelling in spellings:
            if entry := _look_in(tables, spelling):
                return entry
    return None


@cache
def _catalogue() -> list[Entry]:
    """The common compounds, those with well-measured vapour pressures first."""
    entries = {
        entry.cas: entry
        for table in reversed(_COMMON)
        for entry in map(Entry.from_line, data_file(table).read_text("utf-8").splitlines())
    }
    familiar = keys("chemicals/Critical Properties/Appendix to PSRK Revision 4.tsv")
    return sorted(entries.values(), key=lambda e: (e.cas not in familiar, len(e.name), e.name))


def search_compounds(text: str, limit: int = 12) -> list[str]:
    """Names that `find_compound` accepts, best match first: whole, partial or misspelt."""
    word = normalise(text)
    if not word:
        return []
    if word in AMBIGUOUS:
        return list(AMBIGUOUS[word])[:limit]
    exact, entries = identify(word), _catalogue()
    found = [exact.name] if exact else []
    found += [entry.name for entry in entries if entry.name.startswith(word)]
    found += [entry.name for entry in entries if word in entry.name]
    if not found:
        usual = {
            name: entry.name
            for entry in reversed(entries)
            for name in (entry.name, entry.systematic_name, *entry.synonyms[:4])
        }
        found = [usual[name] for name in difflib.get_close_matches(word[:80], usual, limit, 0.8)]
        found += [name for key, name in usual.items() if key.startswith(word)]
    return list(dict.fromkeys(found))[:limit]
