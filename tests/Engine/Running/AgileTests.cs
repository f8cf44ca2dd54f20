using AdaptiveDoa.Arrays;
using AdaptiveDoa.Experiments.Accuracy;

namespace AdaptiveDoa.Engine.Tests;

/// <summary>Short bursts, one or two receivers, and sources that are not to be reported.</summary>
public class AgileTests
{
    [Theory]
    [InlineData(Scenes.Large, 0.002, null)]
    [InlineData(Scenes.Large, 0.02, null)]
    [InlineData(Scenes.Huge, 0.005, null)]
    [InlineData(Scenes.Huge, 0.04, null)]
    [InlineData(Scenes.Large + " network.channels=6", 0.005, 100.0)]
    [InlineData(Scenes.Large + " network.channels=6", 0.02, 100.0)]
    public void Bursts_down_to_a_part_of_a_dwell_are_placed_and_none_wrongly(string array, double seconds, double? steadyDeg)
    {
        var (found, wrong) = Bursts.Score(array, seconds, 1, steadyDeg);
        Assert.InRange(found, 0.9, 1);
        Assert.Equal(0, wrong);
    }

    [Fact]
    public void Two_receivers_place_a_burst_from_a_few_dwells_together()
    {
        var (found, wrong) = Bursts.Score($"{Scenes.Large} network.channels=2", 0.08, 1);
        Assert.InRange(found, 0.9, 1);
        Assert.Equal(0, wrong);
    }

    [Fact]
    public void An_uncalibrated_array_places_nearly_all_bursts_that_fill_half_a_dwell()
    {
        var (found, wrong) = Bursts.Score($"{Scenes.Large} {AsBuilt.Flaws}", 0.005, 3);
        Assert.InRange(found, 0.88, 1);
        Assert.Equal(0, wrong);
    }

    [Fact]
    public void A_loud_burst_that_the_focus_cannot_place_does_not_move_weak_tracks()
    {
        var sources = Scenes.Sources(
            "'azimuthDeg':100,'snrDb':-10",
            "'azimuthDeg':220,'snrDb':-10",
            "'azimuthDeg':30,'snrDb':15,'onSeconds':0.6,'burstSeconds':0.004,'periodSeconds':0.1537,'stepDeg':137.5");
        var trial = new Trial("", $"{Scenes.Large} simulation.antennaPhaseErrorDeg=4 {sources}") { Seconds = 4 };
        var tracks = trial.Records().SelectMany(record => record.Result.Tracks).Where(track => track.Id <= 2).ToArray();
        Assert.NotEmpty(tracks);
        Assert.All(tracks, track => Assert.InRange(Math.Min(Math.Abs(track.Direction.AzimuthDeg - 100), Math.Abs(track.Direction.AzimuthDeg - 220)), 0, 3));
    }

    [Fact]
    public void A_false_alarm_does_not_take_over_the_track_of_a_strong_burst()
    {
        var burst = Scenes.Sources("'azimuthDeg':70,'snrDb':15,'onSeconds':0.1,'burstSeconds':0.03,'periodSeconds':1.2");
        var records = (new Trial("", $"{Scenes.Kraken} estimation.falseAlarmRate=0.05 {burst}") { Seconds = 12 }).Records().ToArray();
        Assert.Contains(records.SelectMany(record => record.Result.Estimates), estimate => estimate.Snr < 0.1);
        Assert.All(records.SelectMany(record => record.Result.Tracks).Where(track => track.Snr > 1), track => Assert.Equal(70, track.Direction.AzimuthDeg, 6.0));
    }

    [Fact]
    public void Uneven_noise_behind_a_static_network_gives_no_track()
    {
        var noise = new Trial("", $"{Scenes.Large} adaptation.mode=static simulation.noiseSpreadDb=1.5 simulation.sources=[]") { Seconds = 0.8 };
        Assert.All(Enumerable.Range(1, 8), seed => Assert.All(noise.Records(seed), record => Assert.Empty(record.Result.Tracks)));
    }

    [Theory]
    [InlineData(2, 2)]
    [InlineData(4, 3)]
    public void Sources_that_start_together_give_no_estimate_elsewhere(int channels, int count)
    {
        for (var seed = 1; seed <= 6; seed++)
        {
            double[] azimuthsDeg = [.. Enumerable.Range(0, count).Select(k => 53.0 * seed + 105 * k)];
            var sources = Scenes.Sources([.. azimuthsDeg.Select((azimuthDeg, k) => $"'azimuthDeg':{azimuthDeg % 360},'snrDb':{5 - 2 * k},'onSeconds':{0.4 + 0.03 * seed}")]);
            var records = (new Trial("", $"{Scenes.Large} network.channels={channels} {sources}") { Seconds = 1.8 }).Records(seed).ToArray();
            Assert.All(records.SelectMany(record => record.Result.Estimates), estimate =>
                Assert.InRange(azimuthsDeg.Min(azimuthDeg => Angle.Degrees(estimate.Direction.AngleTo(Direction.FromDegrees(azimuthDeg)))), 0, 3));
            Assert.Equal(count, records[^1].Result.Tracks.Count);
        }
    }

    [Fact]
    public void A_static_network_follows_no_sidelobe_at_minus_15_dB()
    {
        var source = Scenes.Sources("'azimuthDeg':100,'snrDb':-15,'rateDegPerSecond':5");
        var score = (new Trial("", $"{Scenes.Large} adaptation.mode=static {source}") { Seconds = 3, GraceSeconds = 1.5, GateDeg = 10 }).Score(4, firstSeed: 16);
        Assert.Equal(0, score.Ghosts);
        Assert.InRange(score.Tracked, 0.97, 1);
    }

    [Fact]
    public void A_burst_behind_a_static_network_is_taken_neither_for_noise_nor_for_old_tracks()
    {
        // Noise levels learnt from its faint start would leave ghosts, and two silent tracks together can mimic it.
        Assert.InRange(Bursts.Score($"{Scenes.Large} adaptation.mode=static", 0.04, 4).Wrong, 0, 4);
    }

    [Theory]
    [InlineData("adaptive")]
    [InlineData("static")]
    public void The_errors_of_an_array_give_a_burst_no_echo(string mode)
    {
        var (found, wrong) = Bursts.Score($"{Scenes.Large} {AsBuilt.Flaws} adaptation.mode={mode}", 0.02, 2);
        Assert.InRange(found, 0.9, 1);
        Assert.InRange(wrong, 0, 1);
    }

    [Fact]
    public void A_long_line_places_bursts_and_takes_none_for_redundant_noise()
    {
        double[] azimuthsDeg = [.. Enumerable.Range(0, 8).Select(k => -60 + k * 47.3 % 120)];
        var bursts = Scenes.Sources([
            .. azimuthsDeg.Select((azimuthDeg, k) => $"'azimuthDeg':{azimuthDeg},'snrDb':5,'onSeconds':{0.8 + 0.55 * k},'offSeconds':{0.82 + 0.55 * k}"),
        ]);
        var records = (new Trial("", $"array.type=ula array.elements=64 network.channels=4 {bursts}") { Seconds = 6 }).Records().ToArray();
        var placed = records.SelectMany(record => record.Result.Estimates)
            .Select(estimate => Array.FindIndex(azimuthsDeg, azimuthDeg => estimate.Direction.AngleTo(Direction.FromDegrees(azimuthDeg)) < Angle.Radians(2)))
            .ToHashSet();
        Assert.DoesNotContain(-1, placed);
        Assert.InRange(placed.Count, 7, 8);
        Assert.InRange(records.Last(record => record.Result.Misfit is not null).Result.Misfit!.Value, 0.7, 1.3);
    }

    [Fact]
    public void Errors_that_a_scan_gathers_in_one_direction_are_no_echo() =>
        Assert.Equal(0, (AsBuilt.Scene(Scenes.Large, AsBuilt.Flaws) with { Seconds = 1.5 }).Score(1, firstSeed: 6).Ghosts);

    [Theory]
    [InlineData(8)]
    [InlineData(10)]
    public void The_strongest_of_fifty_satellites_are_tracked_whatever_the_limit(int limit)
    {
        var random = new Random(4);
        var sky = Enumerable.Range(0, 50)
            .Select(k => (Azimuth: 360 * random.NextDouble(), Elevation: 20 + 60 * random.NextDouble(), Snr: k < 10 ? -8 - 0.6 * k : -15 - 6 * random.NextDouble()))
            .ToArray();
        var sources = Scenes.Sources([.. sky.Select(each => $"'azimuthDeg':{each.Azimuth},'elevationDeg':{each.Elevation},'snrDb':{each.Snr}")]);
        const string Array = "array.elements=24 array.radiusWavelengths=2 network.driver=none estimation.elevationRangeDeg=[15,90] estimation.dwellSnapshots=10000";
        var last = (new Trial("", $"{Array} estimation.maxSources={limit} {sources}") { Seconds = 1.2 }).Records().Last().Result;
        Assert.All(sky[..3], each =>
            Assert.Contains(last.Tracks, track => track.Direction.AngleTo(Direction.FromDegrees(each.Azimuth, each.Elevation)) < Angle.Radians(3)));
        Assert.InRange(last.ArrayError, 0, 0.05);
    }

    [Fact]
    public void A_burst_that_a_scan_cannot_place_is_not_learnt_as_noise()
    {
        // Two receivers place none that is so short. The levels of noise that one would seem to show leave ghosts in every later scan.
        var burst = Scenes.Sources("'azimuthDeg':20,'snrDb':5,'onSeconds':0.25,'offSeconds':0.26");
        var records = (new Trial("", $"{Scenes.Large} network.channels=2 {burst}") { Seconds = 1.5 }).Records().ToArray();
        Assert.All(records[^1].Learnt!.AntennaLevels, level => Assert.Equal(1, level));
        Assert.All(records, record => Assert.Empty(record.Result.Tracks));
    }

    [Fact]
    public void A_newcomer_at_0_dB_has_an_estimate_within_three_dwells()
    {
        const double OnSeconds = 0.512;
        foreach (var azimuthDeg in new[] { 20, 160, 215, 290 })
        {
            var trial = new Trial(
                "",
                $"{Scenes.Paper} {Scenes.Sources("'azimuthDeg':100", $"'azimuthDeg':{azimuthDeg},'onSeconds':{OnSeconds}")}"
            )
            {
                Seconds = 0.6,
            };
            var estimates = trial
                .Records()
                .Where(record => record.Dwell.Seconds > OnSeconds)
                .Take(3)
                .SelectMany(record => record.Result.Estimates);
            Assert.Contains(estimates, estimate => Math.Abs(estimate.Direction.AzimuthDeg - azimuthDeg) < 3);
        }
    }

    [Fact]
    public void One_receiver_follows_a_source_at_its_own_bound()
    {
        var trial = FewReceivers.Scene(16, 1);
        var score = trial.Score();
        SceneTests.AssertFollowed(score);
        Assert.InRange(score.Estimated, 0.2, 1);
        Assert.InRange(score.ErrorOverClaimed, 0.8, 1.2);
        Assert.InRange(FewReceivers.ErrorOverOwnBound(trial, 1), 0.85, 1.25);
    }

    [Fact]
    public void Two_receivers_find_a_source_that_crosses_several_beams_during_one_scan()
    {
        var score = FewReceivers.Scene(64, 2).Score(seeds: 2);
        Assert.Equal(0, score.Ghosts);
        Assert.InRange(score.Tracked, 0.97, 1);
    }

    [Fact]
    public void One_receivers_error_bars_take_in_the_errors_of_the_array()
    {
        var trial = FewReceivers.Scene(16, 1, "simulation.antennaPhaseErrorDeg=15");
        Assert.InRange(trial.Score(seeds: 3).ErrorOverClaimed, 0.5, 1.6);
        Assert.InRange(Angle.Degrees(trial.Records().Last().Result.ArrayError), 10, 25);
    }

    [Fact]
    public void With_two_receivers_a_newcomer_does_not_bend_the_track()
    {
        foreach (var azimuthDeg in new[] { 20, 160, 215, 290 })
        {
            var sources = Scenes.Sources("'azimuthDeg':100", $"'azimuthDeg':{azimuthDeg},'snrDb':6,'onSeconds':0.6");
            var records = (new Trial("", $"{Scenes.Large} network.channels=2 {sources}") { Seconds = 1.5 })
                .Records()
                .Where(record => record.Dwell.Seconds > 0.5);
            Assert.All(records, record => Assert.Equal(100, record.Result.Tracks[0].Direction.AzimuthDeg, 0.5));
        }
    }

    [Theory]
    [InlineData(Scenes.Kraken)]
    [InlineData(Scenes.Large)]
    public void A_strong_source_outside_the_search_is_background_and_no_error_of_the_array(string array)
    {
        var sources = Scenes.Sources("'azimuthDeg':340", "'azimuthDeg':170,'snrDb':15");
        var records = (new Trial("", $"{array} estimation.azimuthRangeDeg=[-60,60] {sources}") { Seconds = 1.5 })
            .Records()
            .Where(record => record.Dwell.Seconds > 0.5);
        Assert.All(records, record => Assert.Equal(340, Assert.Single(record.Result.Tracks).Direction.AzimuthDeg, 1.0));
        Assert.InRange(records.Last().Result.ArrayError, 0, 0.02);
    }

    [Fact]
    public void Sources_beyond_the_limit_leave_the_strongest_at_the_bound()
    {
        int[] azimuthsDeg = [20, 95, 180, 250, 310];
        var sources = Scenes.Sources([
            .. azimuthsDeg.Select((azimuthDeg, k) => $"'azimuthDeg':{azimuthDeg},'snrDb':{(k < 2 ? 10 : 2)}"),
        ]);
        var trial = new Trial(
            "",
            $"array.elements=9 array.radiusWavelengths=0.65 network.driver=none estimation.maxSources=2 {sources}"
        )
        {
            Seconds = 1.5,
        };
        var estimates = trial.Records().SelectMany(record => record.Result.Estimates).ToArray();
        var errors = estimates.Select(estimate =>
            azimuthsDeg[..2].Min(azimuthDeg => estimate.Direction.AngleTo(Direction.FromDegrees(azimuthDeg)))
            / estimate.AzimuthStd
        );
        Assert.InRange(errors.RootMeanSquare(), 0.85, 1.15);
        Assert.InRange(Angle.Degrees(estimates.Average(estimate => estimate.AzimuthStd)), 0, 0.15);
    }

    [Fact]
    public void An_echo_is_measured_at_the_bound_of_a_coherent_pair()
    {
        // Stoica and Nehorai's bound for this pair in phase, over that for independent signals.
        const double Coherent = 1.13;
        Assert.InRange(Scenes.Echo.Score(seeds: 2).ErrorOverBound, 0.95 * Coherent, 1.1 * Coherent);
    }
}
