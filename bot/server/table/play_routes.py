"""The routes that the page plays through. They serve the page alone, so the OpenAPI document omits them."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from fastapi import APIRouter
from fastapi.responses import PlainTextResponse
from pydantic import BaseModel, ConfigDict, Field

from bot.agent.learning.observer import Observer
from bot.errors import InputError
from bot.poker.game import LIMIT, NO_LIMIT, Game
from bot.server.fields import Structure, Whole
from bot.server.schema import Move
from bot.server.table.downloads import acpc_log, game_file, phh_file
from bot.server.table.lobby import Lobby
from bot.server.table.student import Student
from bot.server.table.view import TableView, table_view

if TYPE_CHECKING:
    from bot.agent.bot import Bot


class NewTable(BaseModel):
    model_config = ConfigDict(extra="forbid")

    betting: Structure = "nolimit"
    big_blinds: int | None = Field(None, ge=2, le=1000)
    adaptive: bool = False

    def game(self) -> Game:
        if self.big_blinds is None:
            return LIMIT if self.betting == "limit" else NO_LIMIT
        if self.betting == "limit":
            raise InputError("big_blinds belongs to a no-limit table: stacks have no limit in the limit game")
        stack = self.big_blinds * NO_LIMIT.big_blind
        return Game(stacks=(stack, stack))


class Turn(BaseModel):
    model_config = ConfigDict(extra="forbid")

    turn: Whole


class MoveInTurn(Move, Turn):
    pass


def play_routes(lobby: Lobby, get_bot: Callable[[], "Bot"], observer: Observer | None = None) -> APIRouter:
    studies = observer or Observer()
    router = APIRouter(prefix="/v1/tables", include_in_schema=False)

    @router.post("", status_code=201)
    def open_table(request: NewTable) -> TableView:
        bot = get_bot()  # Nobody is dealt in until the bot can answer.
        learns = request.adaptive or bot.learns
        return table_view(lobby.open(request.game(), Student(bot, studies) if learns else None))

    @router.get("/{table_id}")
    def look(table_id: str) -> TableView:
        return table_view(lobby.find(table_id))

    @router.delete("/{table_id}", status_code=204)
    def leave(table_id: str) -> None:
        lobby.close(table_id)

    @router.post("/{table_id}/away", status_code=204)
    def step_away(table_id: str) -> None:
        lobby.step_away(table_id)

    @router.post("/{table_id}/move")
    def move(table_id: str, request: MoveInTurn) -> TableView:
        table = lobby.find(table_id)
        table.move(request.turn, request)
        return table_view(table)

    @router.post("/{table_id}/bot-move")
    def bot_move(table_id: str, request: Turn) -> TableView:
        table = lobby.find(table_id)
        table.bot_move(request.turn, table.student.bot if table.student else get_bot())
        return table_view(table)

    @router.post("/{table_id}/deal")
    def deal(table_id: str, request: Turn) -> TableView:
        table = lobby.find(table_id)
        table.deal(request.turn)
        return table_view(table)

    @router.get("/{table_id}/hands.log", response_class=PlainTextResponse)
    def download_log(table_id: str) -> str:
        return acpc_log(lobby.find(table_id))

    @router.get("/{table_id}/hands.phhs", response_class=PlainTextResponse)
    def download_phh(table_id: str) -> str:
        return phh_file(lobby.find(table_id))

    @router.get("/{table_id}/table.game", response_class=PlainTextResponse)
    def download_game(table_id: str) -> str:
        return game_file(lobby.find(table_id).game)

    return router
