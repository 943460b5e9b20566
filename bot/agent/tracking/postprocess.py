"""Purification and thresholding, which take out the actions that an abstraction plays by accident."""

from collections.abc import Sequence

import numpy as np

from bot.agent.settings import BotSettings, Rule
from bot.jit import Array
from bot.poker.betting import Action


def postprocess(policy: Array, actions: Sequence[Action], rule: Rule, settings: BotSettings) -> Array:
    """Apply a rule to each row of a policy, which has a column for each action."""
    match rule:
        case "none":
            return policy
        case "threshold":
            return threshold(policy, settings.threshold)
        case "purify":
            return threshold(policy, 1)
        case "brown":
            return _brown(policy, actions, settings.fold_threshold)


def threshold(policy: Array, least: float) -> Array:
    """Drop the actions below `least`, but never the likeliest (Ganzfried, Sandholm and Waugh 2012)."""
    # numpy reduces long rows far faster than short ones.
    by_action = np.ascontiguousarray(policy.T)
    kept = by_action * (by_action >= np.minimum(least, by_action.max(axis=0)))
    return np.asarray(kept / kept.sum(axis=0)).T


def _brown(policy: Array, actions: Sequence[Action], fold_threshold: float) -> Array:
    """Brown et al. 2015: fold above a threshold, else purify among the kinds and then within the winner."""
    kinds = np.array([[action.kind == kind for kind in ("fold", "call", "raise")] for action in actions])
    by_kind = policy @ kinds
    kind = np.where(by_kind[:, 0] > fold_threshold, 0, by_kind.argmax(axis=1))
    return np.asarray(np.eye(len(actions))[(policy * kinds.T[kind]).argmax(axis=1)])
