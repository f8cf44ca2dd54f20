using AdaptiveDoa.Arrays;
using AdaptiveDoa.Estimation.Tracking;

namespace AdaptiveDoa.Estimation.Tests;

public class TrackerTests
{
    private static readonly NetworkSetting Fixed = new(CombiningMatrix.Identity(2), DwellMode.Fixed);

    private readonly Tracker tracker = new(SearchSpace.FullCircle, 0.7, new());

    [Fact]
    public void The_assignment_is_the_cheapest_of_all()
    {
        var random = new Random(1);
        for (var trial = 0; trial < 200; trial++)
        {
            var cost = new double[random.Next(1, 5), random.Next(4, 7)];
            for (var i = 0; i < cost.Length; i++)
                cost[i / cost.GetLength(1), i % cost.GetLength(1)] = random.Next(-20, 20);
            var chosen = Assignment.Solve(cost);
            Assert.Equal(chosen.Distinct(), chosen);
            Assert.Equal(Cheapest(0, []), chosen.Select((column, row) => cost[row, column]).Sum());

            double Cheapest(int row, int[] taken) => row == cost.GetLength(0) ? 0
                : Enumerable.Range(0, cost.GetLength(1)).Except(taken).Min(column => cost[row, column] + Cheapest(row + 1, [.. taken, column]));
        }
    }

    [Fact]
    public void A_track_passes_north_with_its_id_and_its_rate()
    {
        var tracks = Enumerable.Range(0, 200).SelectMany(i => Step(0.01 * i, 355 + 0.05 * i)).ToArray();
        Assert.All(tracks, track => Assert.Equal(1, track.Id));
        Assert.Equal(4.95, tracks[^1].Direction.AzimuthDeg, 0.01);
        Assert.Equal(5, Angle.Degrees(tracks[^1].AzimuthRate), 0.05);
    }

    [Fact]
    public void A_track_needs_three_estimates_and_coasts_for_its_time()
    {
        var counts = Enumerable.Range(0, 200).Select(i => (i < 50 ? Step(0.01 * i, 10) : Step(0.01 * i)).Count).ToList();
        Assert.Equal(2, counts.IndexOf(1));
        Assert.InRange(0.01 * (counts.LastIndexOf(1) - 49), 1.18, 1.21);
    }

    [Fact]
    public void Wild_last_estimates_do_not_set_the_rate_at_which_a_track_coasts()
    {
        for (var i = 0; i < 200; i++)
            Step(0.01 * i, 10 + 0.03 * i + (i < 190 ? 0 : 0.5 + 0.04 * (i - 190)));
        var coasted = Enumerable.Range(200, 100).SelectMany(i => Step(0.01 * i)).Last();
        Assert.Equal(3, Angle.Degrees(coasted.AzimuthRate), 0.6);
    }

    [Fact]
    public void A_track_keeps_its_id_over_an_outage()
    {
        for (var i = 0; i < 100; i++)
            Step(0.01 * i, 10 + 0.02 * i);
        Assert.Equal(1, Assert.Single(Step(4, 18)).Id);
    }

    private List<Track> Step(double seconds, params double[] azimuthsDeg)
    {
        tracker.Predict(seconds);
        tracker.Update([.. azimuthsDeg.Select(azimuth => new Estimate(Direction.FromDegrees(azimuth), 1) { Power = 1, Significance = 50, Variance = new(1e-5, 0) })], new(Fixed, seconds));
        return tracker.Report(seconds);
    }
}
