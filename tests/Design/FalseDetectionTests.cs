using AdaptiveDoa.Arrays;
using static AdaptiveDoa.Design.Tests.Fixtures;

namespace AdaptiveDoa.Design.Tests;

public class FalseDetectionTests
{
    [Theory]
    [InlineData(5, 0.5, 0.076704)]
    [InlineData(9, 0.8, 0.097673)]
    [InlineData(30, 0.5, 6.6899e-5)]
    public void Both_routes_give_the_reference_values(double snr, double correlation, double expected)
    {
        Complex[] truth = [Math.Sqrt(snr), 0];
        var pair = new LobePair(truth, [3 * correlation, new(0, 3 * Math.Sqrt(1 - correlation * correlation))], truth);
        Assert.Equal(1, PairError.ClosedForm(pair.Against, pair.For).Value / expected, 1e-5);
        Assert.Equal(1, PairError.Quadrature(pair.Against, pair.For) / expected, 1e-5);
    }

    [Fact]
    public void The_quadrature_agrees_with_the_closed_form_from_minus_20_to_40_dB()
    {
        var random = new Random(1);
        for (var trial = 0; trial < 2000; trial++)
        {
            var snr = FromDb(60 * random.NextDouble() - 20);
            var share = trial % 50 == 0 ? 0 : random.NextDouble();
            var exact = PairError.ClosedForm(snr * share, snr * (1 - share)).Value;
            Assert.Equal(exact, PairError.Quadrature(snr * share, snr * (1 - share)), 1e-5 * exact + 1e-280);
        }
    }

    [Fact]
    public void A_twin_lobe_wins_half_the_time()
    {
        var pair = new LobePair([1, 2], [Complex.ImaginaryOne, 2 * Complex.ImaginaryOne], [10, 20]);
        Assert.Equal(0.5, PairError.ClosedForm(pair.Against, pair.For).Value, 1e-9);
        Assert.Equal(0.5, PairError.Quadrature(pair.Against, pair.For), 1e-9);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.6)]
    public void The_sum_matches_Monte_Carlo_through_the_network(double secondPower)
    {
        const int Trials = 40_000;
        SnapshotSource[] sources = [new(Direction.FromDegrees(40)), .. secondPower > 0 ? [new(Direction.FromDegrees(150), secondPower, 1)] : Array.Empty<SnapshotSource>()];
        var grid = Survey.FineGrid(Paper);
        var peaks = grid.Peaks(new Installation(Paper, Formula).Correlation(sources[0].Direction, grid));
        var inverse = Cholesky.Inverse(Paper.Noise.ChannelCovariance(Formula.Phi))!;
        var random = new Random(2);
        var antennas = Gaussian(9, Trials, random);
        foreach (var source in sources)
            antennas = antennas.Plus(Column(source.Direction) * ComplexMatrix.Create(1, Trials, (_, _) => Complex.FromPolarCoordinates(Math.Sqrt(source.Power), source.Phase)));
        var channels = (Formula.Phi * antennas).Plus(Gaussian(5, Trials, random), Math.Sqrt(0.1));
        var beams = peaks.Select(peak =>
        {
            var seen = Formula.Phi * Column(grid.Directions[peak]);
            var filter = seen.Adjoint() * inverse;
            var gain = (filter * seen).Trace();
            return (filter * channels).Span.ToArray().Select(value => value.Power() / gain).ToArray();
        }).ToArray();

        var beaten = beams.Skip(1).Sum(beam => beam.Zip(beams[0]).Count(pair => pair.First > pair.Second)) / (double)Trials;
        Assert.Equal(beaten, NetworkAnalysis.Figures(Paper, Formula, sources).FalseDetection, 0.012);

        static ComplexMatrix Column(Direction direction) => ComplexMatrix.Create(9, 1, (n, _) => Paper.Manifold.SteeringVector(direction)[n]);
    }
}
