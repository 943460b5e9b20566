"""The profiles of recent opponents, by name, and their file."""

import hashlib
import json
import threading
from collections.abc import Callable
from pathlib import Path

import numpy as np
from cachetools import FIFOCache

from bot.agent.learning.biases import Biases
from bot.agent.learning.learned import Learned, learned_from
from bot.agent.learning.profile import Profile
from bot.agent.learning.study import Studied
from bot.agent.tracking.leaks import Leaks
from bot.errors import InputError
from bot.formats.arrays import naming_damage, pack, require_version, unpack
from bot.jit import Array
from bot.poker.game import Game
from bot.poker.hand import FinishedHand, Hand
from bot.system.files import atomic_writer

FORMAT_VERSION = 1
MOST_PROFILES = 128
# How far back a hand that is sent again is known for one. Without an id, short hands recur by chance.
_COUNTED_HANDS, _COUNTED_WITHOUT_ID = 5000, 4

Name = str | None


def opponents(hand: Hand | FinishedHand) -> dict[int, Name]:
    """By seat. At a larger table, a player without a name cannot be told from the others, and is left out."""
    if hand.betting.game.seats == 2:
        return {1 - hand.seat: hand.opponent}
    return {seat: name for seat, name in enumerate(hand.players) if name and seat != hand.seat}


class Profiles:
    """Any number of threads may share it. A new name pushes out the one that has not been met for longest."""

    def __init__(self) -> None:
        self._profiles: FIFOCache[Name, Profile] = FIFOCache(MOST_PROFILES)
        self._lock = threading.Lock()

    def observe(
        self, hand: FinishedHand, study: Callable[[FinishedHand], list[Studied]], seat: int | None = None
    ) -> bool:
        """For the opponent in that seat, or the only one. False if the hand has been counted before."""
        seat = 1 - hand.seat if seat is None else seat
        name, seats = opponents(hand)[seat], hand.seat if hand.betting.game.seats == 2 else (hand.seat, seat)
        state = hand.hand_id, seats, sorted(hand.hole), hand.betting.streets, sorted(hand.board)
        digest = int.from_bytes(hashlib.blake2b(ascii(state).encode(), digest_size=7).digest())
        recent = _COUNTED_WITHOUT_ID if hand.hand_id is None else _COUNTED_HANDS
        with self._lock:
            if (known := self._profiles.get(name)) and digest in known.counted[-recent:]:
                return False
        decisions = study(hand)
        with self._lock:
            profile = self._profiles.get(name) or Profile()
            if digest in profile.counted[-recent:]:
                return False
            profile.learn(hand, decisions, seat)
            profile.counted = [*profile.counted[1 - _COUNTED_HANDS :], digest]
            self._keep(name, profile)
        return True

    def leaks(self, name: Name, game: Game, draw: float) -> Leaks | None:
        """Those to play this hand against, if the budget allows."""
        with self._lock:
            profile = self._profiles.get(name)
            return profile.leaks() if profile and draw < profile.boldness(game) else None

    def learned(self, name: Name = None) -> Learned | None:
        with self._lock:
            return learned_from(name, self._profiles[name]) if name in self._profiles else None

    def names(self) -> list[Name]:
        with self._lock:
            return list(self._profiles)

    def forget(self, name: Name = None) -> bool:
        """False if there was no such profile."""
        with self._lock:
            return self._profiles.pop(name, None) is not None

    def save(self, path: str | Path) -> None:
        with self._lock:
            profiles = {name: profile.copy() for name, profile in self._profiles.items()}
        arrays = {"format_version": np.array(FORMAT_VERSION), "names": np.array(json.dumps([*profiles]))}
        for number, profile in enumerate(profiles.values()):
            arrays |= {f"{key}_{number}": each for key, each in _arrays(profile).items()}
        with atomic_writer(Path(path)) as file:
            file.write(pack(arrays))

    def load(self, path: str | Path) -> None:
        """Add a file's profiles, in the place of any with the same names. A damaged file adds none."""
        path = Path(path)
        try:
            data = path.read_bytes()
        except OSError as error:
            raise InputError(f"cannot read the profiles in {path}: {error.strerror}") from None
        with naming_damage(path):
            arrays = unpack(data)
            version = int(arrays["format_version"])
        require_version(path, version, FORMAT_VERSION)
        with naming_damage(path):
            names = json.loads(str(arrays["names"]))
            if not (isinstance(names, list) and all(isinstance(name, str | None) for name in names)):
                raise ValueError("its names are not text")
            loaded = {name: _profile(arrays, number) for number, name in enumerate(names)}
        with self._lock:
            for name, profile in loaded.items():
                self._keep(name, profile)

    def _keep(self, name: Name, profile: Profile) -> None:
        # Taken out first, so that the names, and a saved file, stay in the order in which they were met.
        self._profiles.pop(name, None)
        self._profiles[name] = profile


def _arrays(profile: Profile) -> dict[str, Array]:
    return {
        "totals": np.array([profile.hands, profile.given, profile.won, profile.won_squares]),
        "mean": profile.biases.mean,
        "evidence": profile.biases.evidence,
        "actions": profile.actions,
        "bluffs": profile.bluffs,
        "sizes": profile.sizes,
        "counted": np.array(profile.counted, np.int64),
    }


def _profile(arrays: dict[str, Array], number: int) -> Profile:
    own = {}
    for key, blank in _arrays(Profile()).items():
        own[key] = found = arrays[f"{key}_{number}"].astype(blank.dtype)
        if not (
            found.ndim == 1 if key == "counted" else found.shape == blank.shape and np.isfinite(found).all()
        ):
            raise ValueError(f"a profile's {key} is malformed")
    (hands, given, won, squares), biases = own["totals"].tolist(), Biases(own["mean"], own["evidence"])
    if min(hands, squares) < 0:
        raise ValueError("a profile's totals are negative")
    counted = own["counted"][-_COUNTED_HANDS:].tolist()
    return Profile(
        int(hands), biases, own["actions"], own["bluffs"], own["sizes"], given, won, squares, counted
    )
