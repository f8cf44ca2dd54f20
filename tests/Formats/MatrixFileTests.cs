using AdaptiveDoa.Arrays;
using CsCheck;

namespace AdaptiveDoa.Formats.Tests;

/// <summary>Network and calibration files.</summary>
public sealed class MatrixFileTests : IDisposable
{
    private const string Network = """{"FormatVersion": "1", "phasesDeg": [[0, "90", null], [180, null, -90],], "gains": [[1, 0.5, null], [1, 0, 1]], "note": "mine"}""";
    private const string Calibrated = """{"formatVersion": 1, "frequencyHz": 915e6, "time": "2026-01-31T12:00:00Z", "phaseReversed": true, "guardSeconds": 0.01, "phasesDeg": [[0, 10], [null, 30]]}""";

    private static readonly NetworkHardware Hardware = new(3, 2) { Efficiency = 0.8 };

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void An_antennas_power_is_split_only_among_the_channels_that_it_feeds()
    {
        var (phi, split) = (NetworkFile.Read(folder.Write("n.json", Network), Hardware).Phi, 0.8 / Math.Sqrt(2));
        Complex[] expected = [split, new(0, 0.4), 0, -split, 0, new(0, -0.8)];
        AssertSame(ComplexMatrix.Create(2, 3, (m, n) => expected[3 * m + n]), phi);
    }

    [Fact]
    public void Any_network_is_read_back() => Gen.Select(Gen.Int, Gen.Int[1, 5], Gen.Int[5, 9], Gen.Int[0, 3]).Sample((seed, channels, antennas, kind) =>
    {
        var random = new Random(seed);
        var connections = new bool[channels, antennas];
        for (var i = 0; i < connections.Length; i++)
            connections[i / antennas, i % antennas] = i / antennas == i % antennas || random.Next(3) > 0;
        var hardware = new NetworkHardware(antennas, channels) { Connections = connections, Switched = kind == 1, AmplitudeControl = kind == 2, States = kind == 3 ? ShifterState.Uniform(6) : null };
        var matrix = hardware.Realize(RandomMatrix(channels, antennas, random));
        NetworkFile.Write(folder.PathOf("n.json"), matrix, hardware);
        var read = NetworkFile.Read(folder.PathOf("n.json"), hardware);
        AssertSame(matrix.Weights, read.Weights);
        AssertSame(matrix.Phi, read.Phi);
    }, seed: "0000000000001", threads: 1);

    [Fact]
    public void Any_calibration_is_read_back() => Gen.Select(Gen.Int, Gen.Double[1e6, 1e11], Gen.Bool, Gen.Double[0, 1].Nullable()).Sample((seed, frequency, reversed, guard) =>
    {
        var random = new Random(seed);
        var calibration = new Calibration(frequency, DateTimeOffset.UnixEpoch.AddTicks(random.NextInt64(1L << 54)), RandomMatrix(3, 4, random))
        {
            PhaseReversed = reversed,
            GuardSeconds = guard,
            Residual = random.NextDouble(),
        };
        calibration.PathResponse[1, 2] = 0;
        CalibrationFile.Write(folder.PathOf("c.json"), calibration);
        var read = CalibrationFile.Read(folder.PathOf("c.json"));
        AssertSame(calibration.PathResponse, read.PathResponse);
        Assert.Equal(calibration, read with { PathResponse = calibration.PathResponse });
    }, seed: "0000000000001", threads: 1);

    [Theory]
    [InlineData("""{"phasesDeg": [[0, 0, 0], [0, 0, 0]]}""", "formatVersion is missing")]
    [InlineData("""{"formatVersion": 2}""", "only version 1")]
    [InlineData("{\"formatVersion\": 1, \"phasesDeg\": [\n[0, 0, 0],\n[0, 0]]}", "line 3: phasesDeg[1] must be a list of 3")]
    [InlineData("{\"formatVersion\": 1, \"phasesDeg\": [\n[0, \"x\", 0],\n[0, 0, 0]]}", "line 2: phasesDeg[0][1] must be a number")]
    [InlineData("""{"formatVersion": 1, "phasesDeg": [[0, 0], [0, 0], [0, 0]]}""", "3 rows of 2, but the network has 2 channels")]
    [InlineData("""{"formatVersion": 1, "phasesDeg": [[0, 0, 0], [null, null, null]]}""", "channel 1 is fed by no antenna")]
    [InlineData("""{"formatVersion": 1, "phasesDeg": [[0, 0, 0], [0, 0, 0]], "gains": [[1, 1, -3], [1, 1, 1]]}""", "not dB")]
    [InlineData("""{"formatVersion": 1, "phasesDeg": [[0, 0, 0], [0, 0, 0]], "gain": [[1, 1, 1], [1, 1, 1]]}""", "Did you mean gains?")]
    public void A_malformed_network_is_refused_with_its_cause(string json, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => NetworkFile.Read(folder.Write("n.json", json), Hardware)).Message);

    [Fact]
    public void A_network_may_not_use_a_path_that_the_hardware_lacks() => Assert.Contains("antenna 1 does not feed channel 0",
        Assert.Throws<InputException>(() => NetworkFile.Read(folder.Write("n.json", Network), Hardware with { Connections = new[,] { { true, false, true }, { true, true, true } } })).Message);

    [Fact]
    public void A_mutated_file_gives_a_finite_matrix_or_our_own_error()
    {
        Mutations.Survive<InputException>([Network], 2000, text => Assert.True(double.IsFinite(NetworkFile.Read(folder.Write("n.json", text), Hardware).Phi.SquaredNorm)));
        Mutations.Survive<InputException>([Calibrated], 2000, text => Assert.True(double.IsFinite(CalibrationFile.Read(folder.Write("c.json", text)).PathResponse.SquaredNorm)));
    }

    private static ComplexMatrix RandomMatrix(int rows, int columns, Random random) =>
        ComplexMatrix.Create(rows, columns, (_, _) => Complex.FromPolarCoordinates(0.1 + random.NextDouble(), Math.Tau * random.NextDouble()));

    private static void AssertSame(ComplexMatrix expected, ComplexMatrix actual) => Assert.InRange(expected.Plus(actual, -1).SquaredNorm, 0, 1e-18);
}
