using AdaptiveDoa.Arrays;

namespace AdaptiveDoa.Adaptation.Tests;

/// <summary>The planner on exact covariances, so that nothing here depends on noise.</summary>
public class LoopTests
{
    private const double DwellSeconds = 0.01;

    private static readonly ArrayModel Model = new(GeometricManifold.Circle(9, 0.65), new(9, 5) { States = ShifterState.Uniform(6) }, new(1, 0.1), SearchSpace.FullCircle);

    private readonly AdaptiveLoop loop = new([Model], new(), new() { RescanSnapshots = 20 * 500 });

    [Fact]
    public void It_scans_until_there_is_a_source_and_then_rescans_every_S_snapshots()
    {
        // The source is placed by its first dwell, and the scan that this broke off is made up for once it has lasted.
        var expected = new string('s', 7) + new string('f', 7) + "sss" + new string('f', 20) + "sss" + new string('f', 20) + "sss";
        Assert.Equal(expected, Modes(Run(63, seconds => seconds < 0.06 ? [] : [40])));
    }

    [Fact]
    public void A_newcomer_is_focused_on_without_a_rescan()
    {
        var settings = Run(23, seconds => seconds < 0.15 ? [40] : [40, 200]);
        Assert.Equal("sss" + new string('f', 20), Modes(settings));
        Assert.Equal(2, settings[16].Regions.Count);
        Assert.Equal([40, 200], settings[^1].Regions.Select(region => Math.Round(region.Centre.AzimuthDeg)).Order());
    }

    [Fact]
    public void The_region_moves_with_its_source_and_the_matrix_changes_seldom()
    {
        var focused = Run(200, seconds => [40 + 20 * seconds]).Index().Where(dwell => dwell.Item.Mode == DwellMode.Focus).ToArray();
        Assert.All(focused, dwell => Assert.True(dwell.Item.Regions[0].Contains(Direction.FromDegrees(40 + 20 * DwellSeconds * dwell.Index), Angle.Radians(0.3))));
        Assert.InRange(focused.DistinctBy(dwell => dwell.Item.Request).Count(), 5, 20);
    }

    [Fact]
    public void A_matrix_is_held_for_about_as_long_as_changing_it_costs()
    {
        var settings = Run(600, _ => [40], lostSeconds: 0.05).Skip(100).Where(setting => setting.Mode == DwellMode.Scan);
        Assert.InRange(settings.CountBy(setting => setting.Request).Average(held => held.Value), 2.9, 6);
    }

    [Fact]
    public void On_an_empty_sky_most_of_the_time_is_spent_listening_and_each_matrix_has_its_turn()
    {
        const double LostSeconds = 0.005;
        var settings = Run(300, _ => [], LostSeconds).Skip(20).ToArray();
        var lostSeconds = LostSeconds * settings.DistinctBy(setting => setting.Request).Count();
        Assert.InRange(lostSeconds / (settings.Length * DwellSeconds), 0, 0.15);
        Assert.All(settings.CountBy(setting => setting.Matrix), held => Assert.InRange(held.Value, 0.7 * settings.Length / settings[0].ScanSteps, settings.Length));
    }

    [Fact]
    public void A_pinned_region_is_focused_on_with_no_source_in_it()
    {
        var region = new FocusRegion(Direction.FromDegrees(77), 0.1);
        loop.Pin(region);
        Assert.Equal([region], Run(10, _ => [])[^1].Regions);
    }

    private static string Modes(List<NetworkSetting> settings) => string.Concat(settings.Select(setting => setting.Mode == DwellMode.Scan ? 's' : 'f'));

    private List<NetworkSetting> Run(int dwells, Func<double, double[]> azimuthsAt, double lostSeconds = 0)
    {
        List<NetworkSetting> settings = [];
        for (var lost = 0.0; settings.Count < dwells;)
        {
            var next = loop.NextSetting();
            lost += next is null ? 0 : lostSeconds;
            var (setting, seconds) = (next ?? settings[^1], settings.Count * DwellSeconds + lost);
            var steering = azimuthsAt(seconds + 1e-9).Select(azimuth => Model.Manifold.SteeringVector(Direction.FromDegrees(azimuth))).ToArray();
            var seen = setting.Matrix.Phi * ComplexMatrix.Create(9, steering.Length, (n, k) => steering[k][n]);
            loop.Process(new(setting, seen.TimesAdjoint(seen).Plus(Model.Noise.ChannelCovariance(setting.Matrix.Phi)), 500, seconds) { DurationSeconds = DwellSeconds });
            settings.Add(setting);
        }
        return settings;
    }
}
