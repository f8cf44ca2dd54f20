using AdaptiveDoa.Arrays;
using static AdaptiveDoa.Design.Tests.Fixtures;

namespace AdaptiveDoa.Design.Tests;

public class FocusTests
{
    private const int Snapshots = 512;

    [Fact]
    public void The_joint_bound_is_the_stochastic_CRB_relative_to_the_uncompressed_one()
    {
        PointSource[] sources = [new(Direction.FromDegrees(40), 1), new(Direction.FromDegrees(63), 0.25)];
        var objective = new JointBoundObjective(Paper, [new(Paper.Manifold, Region(40, 0), 1), new(Paper.Manifold, Region(63, 0), 0.25) { Measured = false }], 100_000);
        var ratio = StochasticBound.RootCrb(Paper, Formula, sources, 100)[0] / StochasticBound.UncompressedRootCrb(Paper, sources, 100)[0];
        Assert.Equal(2 * Math.Log(ratio), objective.Evaluate(Paper.Noise.Whiten(Formula.Phi), null), 0.01);
    }

    [Theory]
    [InlineData(FocusMethod.Crb, 32, 4, 1.5, new[] { -5.0, -10 }, 1.07)]
    [InlineData(FocusMethod.Crb, 32, 4, 1.5, new[] { 40.0, -20 }, 1.07)]
    [InlineData(FocusMethod.Crb, 9, 5, 5, new[] { 0.0, -6 }, 1.02)]
    [InlineData(FocusMethod.Crb, 9, 5, 5, new[] { 0.0, -6, 0 }, 1.14)]
    [InlineData(FocusMethod.Crb, 64, 8, 1, new[] { 0.0, -5, 10 }, 1.04)]
    [InlineData(FocusMethod.Scf, 9, 5, 5, new[] { 0.0, -6 }, 1.06)]
    [InlineData(FocusMethod.Scf, 32, 4, 1.5, new[] { -5.0, -10 }, 1.1)]
    public void Moving_sources_stay_near_the_uncompressed_bound(FocusMethod method, int antennas, int channels, double halfWidthDeg, double[] powersDb, double within)
    {
        var model = Circle(antennas, antennas == 9 ? 0.65 : 0.075 * antennas, channels, bits: 6, receiverPower: 0);
        double[] azimuthsDeg = [350, 130, 240];
        CombiningMatrix? last = null;
        for (var move = 0; move < 5; move++)
        {
            FocusTarget[] targets = [.. powersDb.Select((db, k) => new FocusTarget(model.Manifold, Region(azimuthsDeg[k] + 0.7 * halfWidthDeg * move, halfWidthDeg), FromDb(db)))];
            last = FocusDesigner.Solve(model, targets, Snapshots, method, last);
            Assert.InRange(WorstRatio(model, last, targets), 1, within);
        }
    }

    [Fact]
    public void A_matrix_made_for_other_sources_does_no_harm_and_the_result_repeats()
    {
        var model = Circle(16, 1.2, 4, bits: 6);
        var other = FocusDesigner.Solve(model, [new(model.Manifold, Region(280, 3), 1)], Snapshots, FocusMethod.Crb, null);
        FocusTarget[] targets = [new(model.Manifold, Region(40, 3), 1), new(model.Manifold, Region(170, 3), 1)];
        var found = FocusDesigner.Solve(model, targets, Snapshots, FocusMethod.Crb, other);
        Assert.InRange(WorstRatio(model, found, targets), 1, 1.07);
        Assert.Equal(found.Weights.Span, FocusDesigner.Solve(model, targets, Snapshots, FocusMethod.Crb, other).Weights.Span);
    }

    [Fact]
    public void Spare_channels_leave_no_null()
    {
        var model = Circle(9, 0.65, 5, bits: 6);
        var found = FocusDesigner.Solve(model, [new(model.Manifold, Region(40, 5), 1)], Snapshots, FocusMethod.Crb, null);
        var probe = new Probe(Survey.Responses(model.Manifold, Survey.FineGrid(model).Directions));
        probe.Look(model.Noise.Whiten(found.Phi));
        Assert.All(Enumerable.Range(0, 360), i => Assert.True(ComplexSpan.Power(probe.Seen.Row(i)) > 0.5 * 5));
    }

    [Fact]
    public void Each_band_is_served_at_its_own_wavelength()
    {
        var model = Circle(16, 1.2, 4, bits: 6);
        FocusTarget[] targets = [new(model.Manifold, Region(40, 3), 1), new(GeometricManifold.Circle(16, 0.7), Region(200, 3), 1) { Band = 1 }];
        var found = FocusDesigner.Solve(model, targets, Snapshots, FocusMethod.Crb, null);
        Assert.All(targets, target => Assert.InRange(WorstRatio(model with { Manifold = target.Manifold }, found, [target]), 1, 1.07));
    }

    [Fact]
    public void The_zenith_is_like_any_other_direction()
    {
        FocusTarget[] targets = [new(Planar.Manifold, Region(0, 4, 89), 1), new(Planar.Manifold, Region(120, 4, 40), 1)];
        Assert.InRange(WorstRatio(Planar, FocusDesigner.Solve(Planar, targets, Snapshots, FocusMethod.Crb, null), targets), 1, 1.08);
    }

    [Fact]
    public void A_source_of_unknown_polarisation_is_served_in_any()
    {
        FocusTarget target = new(Polarized.Manifold, Region(70, 4), 1);
        var found = FocusDesigner.Solve(Polarized, [target], Snapshots, FocusMethod.Crb, null);
        Assert.All(Enumerable.Range(0, 12), i => Assert.InRange(WorstRatio(Polarized, found, [target with { Polarization = new(0.3 * i, i) }]), 1, 1.15));
    }

    [Theory]
    [InlineData(FocusMethod.Crb)]
    [InlineData(FocusMethod.Scf)]
    public void Coinciding_sources_and_more_than_the_channels_still_give_a_matrix(FocusMethod method)
    {
        var model = Circle(16, 1.2, 3, bits: 6, receiverPower: 0);
        var found = FocusDesigner.Solve(model, [.. new[] { 20, 20, 95, 180, 250 }.Select(azimuth => new FocusTarget(model.Manifold, Region(azimuth, 3), 1e4))], Snapshots, method, null);
        Assert.Equal(3, model.Noise.Whiten(found.Phi).Rows);
    }

    private static double WorstRatio(ArrayModel model, CombiningMatrix network, FocusTarget[] targets) => new[] { -0.7, 0, 0.7 }.Max(offset =>
    {
        PointSource[] sources = [.. targets.Select(target =>
            new PointSource(model.Space.Move(target.Region.Centre, new(offset * target.Region.HalfWidth, 0)), target.Power) { Polarization = target.Polarization ?? default })];
        return StochasticBound.RootCrb(model, network, sources, Snapshots).Zip(StochasticBound.UncompressedRootCrb(model, sources, Snapshots), (bound, limit) => bound / limit).Max();
    });
}
