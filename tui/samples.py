"""The bundled sample problems."""

from pathlib import Path

from trunkline import sample_data

THESIS_SAMPLE, PLANNERS_SAMPLE = "thesis-7.dat", "tender.xlsx"
SAMPLES = {
    "thesis-7.dat": "The thesis's 7 sites",
    "thesis-6.dat": "The thesis's 6 sites",
    "random-25.dat": "25 random sites",
    "us-cities": "16 US cities, SONET",
    "europe.xlsx": "18 European cities, 1G to 400G",
    "renewal": "10 German cities, a renewal",
    "tender.xlsx": "12 French sites, an inventory and three bids",
}


def sample_path(name: str) -> Path:
    """Where the sample is installed."""
    return Path(sample_data.__file__).parent / name
