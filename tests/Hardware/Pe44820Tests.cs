using AdaptiveDoa.Arrays;
using AdaptiveDoa.Hardware.Pe44820;

namespace AdaptiveDoa.Hardware.Tests;

public sealed class Pe44820Tests
{
    private static readonly Chip[] Chips = [new(0, [0]) { Address = 3 }, new(0, [1]) { Address = 1 }];

    [Fact]
    public void The_frames_are_the_published_ones()
    {
        var frames = new List<string>();
        using var driver = Driver(frame => frames.Add(Convert.ToHexString(frame)), optFollows90: false);
        driver.Apply(Weights.Of(1, 0x8D * 1.40625, 0x8D * 1.40625), default);
        Assert.Equal(["162C", "1628"], frames);
    }

    [Fact]
    public void Each_chip_latches_its_own_phase_and_the_opt_bit()
    {
        var latched = new Dictionary<int, (double Degrees, bool Opt)>();
        using var driver = Driver(frame =>
        {
            var bits = string.Concat(frame.Select(value => $"{value:B8}"))[^13..];
            int Field(int start, int length) => Convert.ToInt32(string.Concat(bits.Substring(start, length).Reverse()), 2);
            latched[Field(9, 4)] = (Field(0, 8) * 360.0 / 256, bits[8] == '1');
        }, optFollows90: true);
        driver.Apply(Weights.Of(1, 91, 181), default);
        Assert.Equal(((91.40625, true), (181.40625, false)), (latched[3], latched[1]));
    }

    [Fact]
    public void A_failing_bus_is_a_device_fault()
    {
        using var driver = Driver(_ => throw new IOException("Error 2"), optFollows90: true);
        Assert.Contains("SPI", Assert.Throws<DeviceException>(() => driver.Apply(Weights.Of(1, 0, 0), default)).Message);
    }

    private static ShifterDriver Driver(Action<byte[]> receive, bool optFollows90) => new(
        new(2, 1) { States = [.. ShifterState.Uniform(8).Select((state, step) => state with { Label = $"{Pe44820Session.Word(step, optFollows90)}" })] },
        _ => new Pe44820Session(new(_ => new SimulatedSpi(frame =>
        {
            receive(frame);
            return 0;
        })), Chips));
}
