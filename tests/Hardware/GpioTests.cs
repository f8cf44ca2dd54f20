using AdaptiveDoa.Arrays;
using AdaptiveDoa.Hardware.Gpio;

namespace AdaptiveDoa.Hardware.Tests;

public sealed class GpioTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Switches_select_their_antennas_in_one_write(bool activeLow)
    {
        Chip[] chips = [new(0, [0, 1, 2, 3]) { Pins = [5, 4] }, new(1, [3, 1, null]) { Pins = [6, 7, 8], Codes = [1, 2, 4] }];
        var board = new Board(chips);
        using var driver = new ShifterDriver(Weights.WiredAs(4, chips) with { Switched = true }, _ => new GpioSession(board, chips, switched: true, activeLow));
        var weights = ComplexMatrix.Create(2, 4, (m, n) => n == 2 - m ? 1 : 0);
        Assert.Same(weights, driver.Apply(weights, default));
        Assert.Equal(activeLow ? (0b01, 0b101, 1) : (0b10, 0b010, 1), (board.Words[chips[0]], board.Words[chips[1]], board.Writes));
    }

    [Fact]
    public void Latched_shifters_share_their_data_lines()
    {
        var chips = Enumerable.Range(0, 3).Select(n => new Chip(0, [n]) { Pins = [0, 1, 2, 3], LatchPin = 10 + n }).ToArray();
        var board = new Board(chips);
        using var driver = new ShifterDriver(new(3, 1) { States = ShifterState.Uniform(4) }, _ => new GpioSession(board, chips, switched: false, activeLow: false));
        driver.Apply(Weights.Of(1, 22.5, 180, 337.5), default);
        Assert.Equal([1, 8, 15], chips.Select(chip => board.Words[chip]));
        driver.Apply(Weights.Of(1, 22.5, 90, 337.5), default);
        Assert.Equal([1, 4, 15], chips.Select(chip => board.Words[chip]));
    }

    [Fact]
    public void A_host_without_the_lines_is_a_device_fault()
    {
        using var port = new HostGpioPort("the test chip", () => throw new PlatformNotSupportedException("no library"));
        Assert.Contains("libgpiod", Assert.Throws<DeviceException>(() => port.Write([(1, true)])).Message);
    }

    /// <summary>Lines that start high, and chips that follow theirs while their latch is high.</summary>
    private sealed class Board(Chip[] chips) : IGpioPort
    {
        private readonly HashSet<int> low = [];

        public Dictionary<Chip, int> Words { get; } = [];

        public int Writes { get; private set; }

        public void Write(IReadOnlyList<(int Pin, bool High)> levels)
        {
            Writes++;
            foreach (var (pin, high) in levels)
                _ = high ? low.Remove(pin) : low.Add(pin);
            foreach (var chip in chips.Where(chip => chip.LatchPin is not { } latch || !low.Contains(latch)))
                Words[chip] = chip.Pins.Reverse().Aggregate(0, (word, pin) => 2 * word + (low.Contains(pin) ? 0 : 1));
        }

        public void Dispose() => low.Clear();
    }
}
