"""Draws faults at random: each site of an area is as likely as any other."""

import hashlib

from mutation.areas import AREAS, Area, area_of
from mutation.fault import Fault, Files
from mutation.sites import sites_of


def shares_of(count: int) -> dict[Area, int]:
    """Splits `count` among the areas, rounding so that the parts add up."""
    whole = sum(area.share for area in AREAS)
    shares: dict[Area, int] = {}
    weight = 0
    for area in AREAS:
        weight += area.share
        shares[area] = round(count * weight / whole) - sum(shares.values())
    return shares


def draws(area: Area, seed: int, files: Files) -> list[Fault]:
    """One fault from each site, in the order of a hash that is the same in every Python."""

    def lot(text: str) -> bytes:
        return hashlib.sha256(f"{seed} {text}".encode()).digest()

    paths = [path for path in files if area_of(path) == area]
    sites = [site for path in paths for site in sites_of(path, files[path])]
    sites.sort(key=lambda site: lot(f"site {site[0].name}"))
    return [min(site, key=lambda fault: lot(fault.name)) for site in sites]
