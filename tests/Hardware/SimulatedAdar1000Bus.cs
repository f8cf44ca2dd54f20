namespace AdaptiveDoa.Hardware.Tests;

/// <summary>ADAR1000 chips on one select line, as far as their registers go.</summary>
internal sealed class SimulatedAdar1000Bus(params int[] addresses)
{
    private readonly Dictionary<int, byte[]> loaded = [];

    public Dictionary<int, byte[]> Registers { get; } = addresses.ToDictionary(address => address, _ => new byte[0x800]);

    public List<string> Frames { get; } = [];

    public byte Transfer(byte[] frame)
    {
        Frames.Add(Convert.ToHexString(frame));
        Assert.Equal(3, frame.Length);
        var header = frame[0] * 256 + frame[1];
        var (address, register) = (header / 0x2000 % 4, header % 0x800);
        if (header >= 0x8000)
        {
            // Any second chip with its output on would fight for the return line.
            var driving = Registers.Where(chip => chip.Value[0] == 0x18).Select(chip => chip.Key);
            return driving.SequenceEqual([address]) ? Registers[address][register] : (byte)0xFF;
        }
        foreach (var (own, registers) in Registers.Where(chip => chip.Key == address || (address, register) == (0, 0)))
        {
            registers[register] = frame[2];
            if ((register, frame[2]) == (0, 0x81))
                Array.Clear(registers);
            if ((register, frame[2]) == (0x28, 1))
                loaded[own] = [.. registers];
        }
        return 0;
    }

    /// <summary>The phase in degrees and the gain register of an input, as they were last loaded.</summary>
    public (double Degrees, int Gain) InEffect(int address, int input)
    {
        var registers = loaded[address];
        return (Math.Atan2(Signed(registers[0x15 + 2 * input]), Signed(registers[0x14 + 2 * input])) * 180 / Math.PI, registers[0x10 + input]);

        static int Signed(byte value) => value % 32 * (value >= 32 ? 1 : -1);
    }
}
