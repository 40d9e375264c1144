"""Pure compounds: the offline database, the user's compound file, and vapour pressures."""

from analysis.compounds.boiling import fit_vapor_pressure
from analysis.compounds.compound import Compound
from analysis.compounds.file import CompoundFile
from analysis.compounds.lookup import find_compound
from analysis.compounds.names import search_compounds

__all__ = ["Compound", "CompoundFile", "find_compound", "fit_vapor_pressure", "search_compounds"]
