using AdaptiveDoa.Arrays;

namespace AdaptiveDoa.Hardware.Tests;

internal static class Weights
{
    /// <summary>Unit weights from phases in degrees, row by row.</summary>
    public static ComplexMatrix Of(int channels, params double[] degrees) =>
        ComplexMatrix.Create(channels, degrees.Length / channels, (m, n) => Complex.FromPolarCoordinates(1, Angle.Radians(degrees[m * degrees.Length / channels + n])));

    public static NetworkHardware WiredAs(int antennas, params Chip[] chips)
    {
        var connections = new bool[chips.Max(chip => chip.Channel) + 1, antennas];
        foreach (var (channel, antenna) in chips.SelectMany(chip => chip.Antennas.OfType<int>().Select(antenna => (chip.Channel, antenna))))
            connections[channel, antenna] = true;
        return new(antennas, connections.GetLength(0)) { Connections = connections };
    }

    public static void AssertSame(ComplexMatrix expected, ComplexMatrix actual) => Assert.InRange(expected.Plus(actual, -1).SquaredNorm, 0, 1e-18);
}
