using AdaptiveDoa.Arrays;
using static AdaptiveDoa.Design.Tests.Fixtures;

namespace AdaptiveDoa.Design.Tests;

public class CrbDesignTests
{
    private static readonly DesignRequest Quick = new(DesignMethod.Crb) { Starts = 12 };

    [Theory]
    [InlineData(0.32, 5.2)]
    [InlineData(0.23, 6.6)]
    public void The_limit_on_false_detection_is_met_at_the_best_bound_known(double limit, double rootCrbDeg)
    {
        var result = NetworkDesigner.Design(Paper, Quick with { MaxFalseDetection = limit });
        var figures = NetworkAnalysis.Figures(Paper, result.Network);
        Assert.True(result.MeetsLimits);
        Assert.Empty(result.Warnings);
        Assert.InRange(figures.WorstFalseDetection, 0, limit);
        Assert.InRange(Angle.Degrees(figures.WorstRootCrb), 0, rootCrbDeg);
    }

    [Fact]
    public void Limits_out_of_reach_give_the_least_false_detection_within_the_bound()
    {
        var result = NetworkDesigner.Design(Paper, Quick with { MaxFalseDetection = 0.05, MaxRootCrb = Angle.Radians(8) });
        Assert.False(result.MeetsLimits);
        Assert.InRange(Angle.Degrees(result.WorstRootCrb), 0, 8);
        Assert.InRange(result.WorstFalseDetection, 0.05, 0.23);
    }

    [Fact]
    public void One_huge_lobe_is_warned_of()
    {
        // Two neighbouring phase modes have a single lobe round the whole circle.
        var wide = Circle(16, 0.65, 2);
        var network = wide.Hardware.Realize(ComplexMatrix.Create(2, 16, (m, n) => Complex.FromPolarCoordinates(1, Math.Tau * m * n / 16)));
        var result = NetworkDesigner.Assess(network, Survey.OfOneSource(wide), Quick with { MaxFalseDetection = 0.05 }, []);
        Assert.True(result.MeetsLimits);
        Assert.Contains("degenerate", Assert.Single(result.Warnings));
    }

    [Theory]
    [InlineData(9, 5, 1, 1.02)]
    [InlineData(9, 5, 3, 1.03)]
    [InlineData(16, 4, 2, 1.05)]
    [InlineData(16, 4, 3, 1.15)]
    [InlineData(32, 4, 2, 1.04)]
    [InlineData(64, 8, 3, 1.02)]
    public void Focusing_nears_the_uncompressed_bound(int antennas, int channels, int regions, double known)
    {
        var model = Circle(antennas, antennas == 9 ? 0.65 : 0.075 * antennas, channels, bits: 6);
        Assert.InRange(FocusRatio(model, [.. new[] { 40, 170, 290 }.Take(regions).Select(azimuth => Region(azimuth, antennas < 32 ? 5 : 2))]), 1, known + 0.01);
    }

    [Fact]
    public void A_shifter_that_misses_a_quarter_turn_still_focuses() =>
        Assert.InRange(FocusRatio(Paper with { Hardware = new(9, 5) { States = GappedStates }, Noise = new(1, 0.01) }, [Region(40, 5), Region(170, 5)]), 1, 1.09);

    [Fact]
    public void The_measured_shifter_focuses_as_well_as_a_coordinate_search()
    {
        var states = File.ReadLines(Surroundings.MeasuredData("phase-shifter/states.csv")).Skip(1).Select(line => line.Split(','))
            .Select(cells => new ShifterState(cells[0], Complex.FromPolarCoordinates(Math.Sqrt(FromDb(double.Parse(cells[1]))), Angle.Radians(double.Parse(cells[2])))));
        Assert.InRange(FocusRatio(Paper with { Hardware = new(9, 5) { States = [.. states] }, Noise = new(1, 0.01) }, [Region(40, 5), Region(170, 5)]), 1, 1.09);
    }

    [Fact]
    public void A_design_for_two_sources_nears_their_uncompressed_bound()
    {
        SnapshotSource[] sources = [new(Direction.FromDegrees(40), FromDb(12)), new(Direction.FromDegrees(63), FromDb(6))];
        var found = NetworkAnalysis.Figures(Paper, NetworkDesigner.Design(Paper, Quick with { Sources = sources, MaxFalseDetection = 1e-6 }).Network, sources);
        var (model, identity) = Baselines.Uncompressed(Paper);
        Assert.InRange(found.RootCrb[1] / NetworkAnalysis.Figures(model, identity, sources).RootCrb[1], 0.9, 1.02);
        Assert.InRange(found.FalseDetection, 0, 1e-6);
    }

    [Fact]
    public void Correlated_noise_is_designed_around()
    {
        var colored = Paper with { Noise = new(1, 0.1) { AntennaCovariance = Covariance(9, 1, new(4)) }, Hardware = new(9, 3) };
        var request = Quick with { Regions = [Region(40, 5)] };
        var unaware = NetworkDesigner.Design(colored with { Noise = Paper.Noise }, request).Network;
        Assert.True(NetworkDesigner.Design(colored, request).WorstRootCrb < 0.9 * NetworkAnalysis.Figures(colored, unaware, request.Regions).WorstRootCrb);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Two_dimensions_and_two_polarisations_are_designed_for(bool planar)
    {
        var model = planar ? Planar : Polarized;
        var typical = Baselines.TypicalRandom(Survey.OfOneSource(model)).Network;
        Assert.True(NetworkDesigner.Design(model, Quick with { Starts = 2 }).WorstRootCrb < 0.75 * NetworkAnalysis.Figures(model, typical).WorstRootCrb);
    }

    [Fact]
    public void A_seed_repeats_its_design_and_another_does_not()
    {
        var request = Quick with { Regions = [Region(40, 5)], Seed = 7 };
        var first = NetworkDesigner.Design(Paper, request).Network.Weights.Span.ToArray();
        Assert.Equal(first, NetworkDesigner.Design(Paper, request).Network.Weights.Span.ToArray());
        Assert.NotEqual(first, NetworkDesigner.Design(Paper, request with { Seed = 8 }).Network.Weights.Span.ToArray());
    }

    [Fact]
    public void Cancelling_keeps_the_best_so_far()
    {
        using var cancellation = new CancellationTokenSource();
        var result = NetworkDesigner.Design(Paper, Quick with { Starts = 5000 }, new CancelAtFirstReport(cancellation), cancellation.Token);
        Assert.InRange(Angle.Degrees(result.WorstRootCrb), 0, 6.6);
    }

    [Fact]
    public void Too_few_channels_are_refused() => Assert.Contains("network.channels", Assert.Throws<InputException>(() => NetworkDesigner.Design(Circle(9, 0.65, 1), Quick)).Message);

    [Theory]
    [InlineData(FocusMethod.Scf)]
    [InlineData(FocusMethod.Crb)]
    public void The_static_design_is_accurate_and_unambiguous(FocusMethod method)
    {
        var figures = NetworkAnalysis.Figures(Paper, StaticDesigner.Solve(Paper, method));
        Assert.InRange(Angle.Degrees(figures.WorstRootCrb), 0, 6.6);
        Assert.InRange(figures.PeakSidelobe, 0, 0.66);
    }

    [Fact]
    public void A_sparse_array_matches_the_bound_but_not_the_false_detection()
    {
        var (model, network) = SparseArraySearch.Solve(Paper, 0.1136, [], 300, new(1, null, default));
        var figures = NetworkAnalysis.Figures(model, network);
        Assert.InRange(figures.WorstRootCrb, 0.1, 0.116);
        Assert.InRange(figures.WorstFalseDetection, 0.3, 0.8);
    }

    private static double FocusRatio(ArrayModel model, FocusRegion[] regions) => NetworkDesigner.Design(model, Quick with { Regions = regions, Starts = 8 }).WorstRootCrb
        / NetworkAnalysis.Figures(model with { Noise = model.Noise.Uncompressed }, CombiningMatrix.Identity(model.Hardware.Antennas), regions).WorstRootCrb;

    private sealed class CancelAtFirstReport(CancellationTokenSource cancellation) : IProgress<double>
    {
        public void Report(double value) => cancellation.Cancel();
    }
}
