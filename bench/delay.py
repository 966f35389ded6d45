"""Ports on loopback that lead to others, later."""
import asyncio
import contextlib
import threading
from dataclasses import dataclass

PATIENCE = 5  # Seconds; less than a handshake may be silent.
LOOP = asyncio.new_event_loop()
threading.Thread(target=LOOP.run_forever, daemon=True).start()


async def connect(port: int) -> tuple[asyncio.StreamReader, asyncio.StreamWriter]:
    """Waits for a process that is still starting, since its caller would take a close for a failed handshake."""
    deadline = LOOP.time() + PATIENCE
    while LOOP.time() < deadline:
        with contextlib.suppress(ConnectionRefusedError):
            return await asyncio.open_connection("127.0.0.1", port)
        await asyncio.sleep(0.1)
    raise ConnectionRefusedError


@dataclass
class Delay:
    seconds: float
    bytes_passed: int = 0

    def before(self, port: int) -> int:
        async def relay(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
            with contextlib.suppress(OSError), contextlib.closing(writer):
                far_reader, far_writer = await connect(port)
                await asyncio.gather(self._carry(reader, far_writer), self._carry(far_reader, writer))

        server = asyncio.run_coroutine_threadsafe(asyncio.start_server(relay, "127.0.0.1", 0), LOOP).result()
        return int(server.sockets[0].getsockname()[1])

    async def _carry(self, source: asyncio.StreamReader, sink: asyncio.StreamWriter) -> None:
        on_the_way: asyncio.Queue[tuple[float, bytes]] = asyncio.Queue()

        async def deliver() -> None:
            while (parcel := await on_the_way.get())[1]:
                await asyncio.sleep(parcel[0] - LOOP.time())
                if not sink.is_closing():
                    sink.write(parcel[1])
            sink.close()

        delivery = asyncio.create_task(deliver())
        with contextlib.suppress(OSError):
            while chunk := await source.read(1 << 20):
                self.bytes_passed += len(chunk)
                on_the_way.put_nowait((LOOP.time() + self.seconds, chunk))
        on_the_way.put_nowait((0, b""))
        await delivery
