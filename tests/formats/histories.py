"""Hands in other programs' formats, for the readers' tests."""

import io

from bot.formats.records.formats import read_records
from bot.formats.records.lines import read_lines
from bot.formats.records.record import Reading

PHH = """\
variant = 'NT'
antes = [0, 0]
blinds_or_straddles = [50, 100]
min_bet = 100
starting_stacks = [20000, 20000]
actions = ['d dh p1 AsKd', 'd dh p2 7h2c', 'p2 cbr 300', 'p1 cbr 900', 'p2 f']
"""

STARS_FOLD = """\
PokerStars Hand #1: Hold'em No Limit ($0.50/$1.00 USD) - 2020/01/01 0:00:00 ET
Table 'T' 2-max Seat #1 is the button
Seat 1: a ($100 in chips)
Seat 2: b ($100 in chips)
a: posts small blind $0.50
b: posts big blind $1
*** HOLE CARDS ***
Dealt to a [7h 2c]
a: folds
Uncalled bet ($0.50) returned to b
b collected $1 from pot
"""

STARS_SHOWDOWN = """\
PokerStars Hand #22:  Hold'em No Limit ($1/$2 USD) - 2020/01/01 0:01:00 ET
Table 'T' 6-max Seat #5 is the button
Seat 2: a ($1250.40 in chips)
Seat 5: b ($80 in chips)
b: posts small blind $1
a: posts big blind $2
*** HOLE CARDS ***
Dealt to a [Ah Qd]
b: raises $3 to $5
a: calls $3
*** FLOP *** [Qc 7d 2s]
a: checks
b: bets $6.10
a: raises $12.20 to $18.30
b: calls $12.20
*** TURN *** [Qc 7d 2s] [9h]
a: checks
b: checks
*** RIVER *** [Qc 7d 2s 9h] [3c]
a: checks
b: checks
*** SHOW DOWN ***
a: shows [Ah Qd] (a pair of Queens)
b: shows [Kc 7c] (a pair of Sevens)
a collected $46.60 from pot
*** SUMMARY ***
Total pot $46.60 | Rake $0
Board [Qc 7d 2s 9h 3c]
"""

SIDE_POTS = """\
PokerStars Hand #7: Tournament #9, $1+$0.10 USD Hold'em No Limit - Level V (100/200) - 2020/01/01 0:00:00 ET
Table '9 1' 9-max Seat #8 is the button
Seat 1: a (5,000 in chips, $1 bounty)
Seat 2: b (1000 in chips)
Seat 4: away (700 in chips) out of hand (moved from another table into small blind)
Seat 5: c (3000 in chips)
Seat 8: d (9000 in chips) is sitting out
a: posts the ante 25
b: posts the ante 25
c: posts the ante 25
d: posts the ante 25
a: posts small blind 100
b: posts big blind 200
*** HOLE CARDS ***
Dealt to a [Qs Qd]
c: raises 2775 to 2975 and is all-in
d: folds
a: calls 2875
b: calls 775 and is all-in
*** FLOP *** [2c 7d 9h]
*** TURN *** [2c 7d 9h] [3s]
*** RIVER *** [2c 7d 9h 3s] [Jc]
*** SHOW DOWN ***
a: shows [Qs Qd] (a pair of Queens)
c: shows [Ks Kd] (a pair of Kings)
c collected 4000 from side pot
b: shows [As Ad] (a pair of Aces)
b collected 3025 from main pot
*** SUMMARY ***
Total pot 7025 Main pot 3025. Side pot 4000. | Rake 0
"""

SLUMBOT = (
    '{"action": "b300b900f", "client_pos": 1, "hole_cards": ["9s", "6d"], "board": [], "winnings": -300}'
)

DEALER = """\
# name/game/hands/seed m holdem.nolimit.2p.reverse_blinds.game 2 0
41234 41235
STARTED at 1000.000001
TO 1 at 1000.1 MATCHSTATE:0:0::5d5c|
TO 2 at 1000.1 MATCHSTATE:1:0::|9hQd
FROM 2 at 1000.2 MATCHSTATE:1:0::|9hQd:r150
WARNING: raise of 150 increased to 200
TO 1 at 1000.3 MATCHSTATE:0:0:r200:5d5c|
TO 2 at 1000.3 MATCHSTATE:1:0:r200:|9hQd
FROM 1 at 1000.4 nonsense
FROM 1 at 1000.4 MATCHSTATE:0:0:r200:5d5c|:f
TO 1 at 1000.5 MATCHSTATE:0:0:r200f:5d5c|
TO 2 at 1000.5 MATCHSTATE:1:0:r200f:|9hQd
TO 1 at 1000.6 MATCHSTATE:1:1::|2c7d
TO 2 at 1000.6 MATCHSTATE:0:1::AsAd|
FROM 1 at 1000.7 MATCHSTATE:1:1::|2c7d:f
TO 1 at 1000.8 MATCHSTATE:1:1:f:|2c7d
TO 2 at 1000.8 MATCHSTATE:0:1:f:AsAd|
FINISHED at 1000.9
SCORE:-150|150:Ann|Ben
"""


def records(text, **reading):
    data = text.encode() if isinstance(text, str) else text
    return list(
        read_records(
            read_lines(io.BytesIO(data), lambda _: None), Reading(**{"is_heads_up_only": False} | reading)
        )
    )


def winnings(record):
    return {name: won / record.scale for name, won in zip(record.names, record.payoffs(), strict=True)}
