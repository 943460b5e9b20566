"""What each value of `training.sampling` runs, on one machine and on many."""

from collections.abc import Callable
from typing import Any, NamedTuple

from offline.training.core.dealer import HoldemDealer
from offline.training.core.trainer import Dealer, Trainer
from offline.training.distributed.dealers import HoldemSplitDealer
from offline.training.distributed.head import Head
from offline.training.distributed.ranges import HoldemClusterRanges, RangeHead, RangeWorker
from offline.training.distributed.worker import Worker
from offline.training.ranges.dealer import RangeDealer
from offline.training.ranges.trainer import RangeTrainer


class Sampling(NamedTuple):
    trainer: type[Trainer]
    dealer: Callable[[HoldemDealer], Dealer]
    head: Callable[..., Any]
    worker: type[Worker]
    split_dealer: Callable[[HoldemDealer, int, tuple[int, ...]], Any]


SAMPLINGS = {
    "external": Sampling(Trainer, lambda dealer: dealer, Head, Worker, HoldemSplitDealer),
    "ranges": Sampling(RangeTrainer, RangeDealer, RangeHead, RangeWorker, HoldemClusterRanges),
}
