"""Carries bytes between the host's port and the board, and restarts the board as a real one restarts."""

import threading
from collections.abc import Callable, Iterable

from beltguard._sim.board import Board
from beltguard._sim.wire import Throttle, Wire, write_all

Filter = Callable[[bytes], Iterable[bytes]]

_CTRL_A, _CTRL_C = b"\x01", b"\x03"
_PROMPT, _RAW_PROMPT = b">>> ", b"raw REPL; CTRL-B to exit"
_RESET, _WATCHDOG = b"simulated hard reset\n", b"simulated watchdog reset\n"  # the board prints them
_PROMPT_WAIT_S = 0.6
_INTERRUPT_TRIES = 4


def _unchanged(data: bytes) -> Iterable[bytes]:
    return [data]


class Relay:
    """`to_board` and `to_host` may be replaced, to damage the traffic."""

    def __init__(
        self, wire: Wire, boot: Callable[[list[str]], Board], baud: int | None, has_repl: bool
    ) -> None:
        self.to_board: Filter = _unchanged
        self.to_host: Filter = _unchanged
        self._wire = wire
        self._boot = boot
        self._baud = baud
        self._has_repl = has_repl
        self._stop = threading.Event()
        self._unplugged = threading.Event()
        self._power_cut = threading.Event()
        self._at_repl = threading.Event()
        self._board_lock = threading.Lock()  # held while the board is written to or replaced
        self._wire_lock = threading.Lock()
        self._is_raw = self._has_watchdog_bitten = False
        self._board = boot([])
        self._threads = [
            threading.Thread(target=run, daemon=True) for run in (self._carry_in, self._carry_out)
        ]
        for thread in self._threads:
            thread.start()

    def power_cycle(self) -> None:
        self._power_cut.set()
        self._board.cut_power()

    def unplug(self) -> None:
        """The port vanishes, and the board runs on."""
        if not self._unplugged.is_set():
            self._unplugged.set()
            self._threads[0].join()
            with self._wire_lock:
                self._wire.close()

    def close(self) -> None:
        self._stop.set()
        self._at_repl.set()
        self.power_cycle()
        self.unplug()
        self._threads[1].join()
        self._board.cut_power()  # it may have rebooted meanwhile
        self._board.console.close()

    def _carry_in(self) -> None:
        throttle = Throttle(self._baud)
        while not self._unplugged.is_set():
            if data := self._wire.read():
                throttle.carry(len(data))
                for piece in self.to_board(data):
                    self._feed_board(piece)

    def _feed_board(self, data: bytes) -> None:
        if self._has_repl and _CTRL_C in data and not self._at_repl.is_set():
            # The unix port drops pending input as it enters the REPL, which a board does not.
            # While it is still starting, an interrupt only restarts it: hence several tries.
            before, data = data.split(_CTRL_C, 1)
            self._write_board(before)
            for _ in range(_INTERRUPT_TRIES):
                self._write_board(_CTRL_C)
                if self._at_repl.wait(_PROMPT_WAIT_S):
                    break
        self._write_board(data)

    def _write_board(self, data: bytes) -> None:
        while data and not self._unplugged.is_set():
            with self._board_lock:
                data = data[self._board.console.write(data) :]

    def _carry_out(self) -> None:
        throttle, recent = Throttle(self._baud), b""
        while not self._stop.is_set():
            data = self._board.console.read()
            if not data:
                if self._board.has_ended():
                    self._restart()
                continue
            recent = recent[-len(_RAW_PROMPT) :] + data
            if recent.endswith(_PROMPT) or _RAW_PROMPT in recent:
                self._is_raw = not recent.endswith(_PROMPT)
                self._at_repl.set()
            if _RESET in recent or _WATCHDOG in recent:
                self._has_watchdog_bitten, recent = _WATCHDOG in recent, b""
                self.power_cycle()
            throttle.carry(len(data))
            for piece in self.to_host(data):
                self._write_host(piece)

    def _write_host(self, data: bytes) -> None:
        with self._wire_lock:
            write_all(self._wire, data, self._unplugged)

    def _restart(self) -> None:
        """Ctrl-D ends the unix port, where a board would reboot."""
        is_soft = not self._power_cut.is_set()
        if is_soft and not self._has_repl:
            self._power_cut.wait()
            is_soft = False
        if self._stop.is_set():
            return
        self._power_cut.clear()
        stays_raw = is_soft and self._is_raw
        if is_soft:
            self._write_host(b"MPY: soft reboot\r\n")
        with self._board_lock:
            self._at_repl.clear()
            options = ["--repl"] * stays_raw + ["--watchdog"] * self._has_watchdog_bitten
            self._is_raw = self._has_watchdog_bitten = False
            self._board.console.close()
            self._board = board = self._boot(options)
            if stays_raw:
                banner = b""
                while not banner.endswith(_PROMPT) and not board.has_ended():
                    banner += board.console.read()
                board.console.write(_CTRL_A)
