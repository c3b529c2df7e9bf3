"""Buses that only store bytes."""

REGISTERS = bytearray(256)
REGISTERS[0x01] = 0x09  # an LM3632A's revision


class MachineBus:
    """A Pico's `machine.I2C`: `writeto` and `readfrom_into` allocate nothing, and `*_mem` do."""

    pointer = 0

    def writeto(self, address: int, buffer: bytearray, stop: bool = True) -> int:
        """Store a write, or the register of the next read."""
        if stop:
            REGISTERS[buffer[0]] = buffer[1]
            return 2
        self.pointer = buffer[0]
        return 1

    def readfrom_into(self, address: int, buffer: bytearray) -> None:
        """Answer a read."""
        buffer[0] = REGISTERS[self.pointer]

    def writeto_mem(self, address: int, register: int, buffer: bytearray) -> None:
        """Store a write, by way of a new buffer."""
        REGISTERS[register] = bytes(buffer)[0]

    def readfrom_mem_into(self, address: int, register: int, buffer: bytearray) -> None:
        """Answer a read, by way of a new buffer."""
        buffer[0] = bytes((REGISTERS[register],))[0]


class BusioBus:
    """As much of `busio.I2C` as BusDevice uses."""

    def try_lock(self) -> bool:
        """Grant the lock."""
        return True

    def unlock(self) -> None:
        """Take it back."""

    def writeto(self, address: int, buffer: bytearray, *, start: int = 0, end: int = 0) -> None:
        """Store a write."""
        if buffer:
            REGISTERS[buffer[0]] = buffer[1]

    def writeto_then_readfrom(
        self,
        address: int,
        out_buffer: bytearray,
        in_buffer: bytearray,
        *,
        out_start: int = 0,
        out_end: int = 0,
        in_start: int = 0,
        in_end: int = 0,
    ) -> None:
        """Answer a read."""
        in_buffer[in_start] = REGISTERS[out_buffer[0]]
