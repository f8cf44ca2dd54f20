using AdaptiveDoa.Arrays;
using AdaptiveDoa.Engine.Scoring;
using AdaptiveDoa.Experiments.Accuracy;

namespace AdaptiveDoa.Engine.Tests;

/// <summary>The scoreboard's scenes, one seed each, through the whole product.</summary>
public class SceneTests
{
    public static TheoryData<string> Names => [.. Scenes.All.Select(trial => trial.Name)];

    [Theory]
    [MemberData(nameof(Names))]
    public void Every_source_is_tracked_under_one_id_with_no_ghosts(string name)
    {
        var trial = Scenes.All.Single(scene => scene.Name == name);
        var score = trial.Score(seeds: trial == Scenes.Bursts ? 6 : 1);
        AssertFollowed(score);
        if (!trial.Sets.Contains("antennaPhaseErrorDeg"))
            Assert.InRange(score.EstimateCoverage, 0.92, 0.98);
        if (new[] { Scenes.PaperPair, Scenes.LargePair, Scenes.ScfPair, Scenes.Weak32, Scenes.Weak64, Scenes.Newcomer, Scenes.Close, Scenes.NearAndFar, Scenes.Zenith }.Contains(trial))
            Assert.InRange(score.ErrorOverBound, 0.9, 1.15);
    }

    [Fact]
    public void Tracks_have_honest_error_bars() => Assert.InRange(Scenes.LargePair.Score(seeds: 6).TrackCoverage, 0.92, 0.98);

    [Fact]
    public void The_arrays_own_errors_widen_the_error_bars()
    {
        var score = (Scenes.Mismatched with { Seconds = 3 }).Score(seeds: 8);
        Assert.InRange(score.ErrorOverBound, 20, 1000);
        Assert.InRange(score.ErrorOverClaimed, 0.6, 1.4);
        Assert.Equal(0, score.Ghosts);
    }

    [Fact]
    public void An_echo_is_said_to_be_coherent_and_an_independent_source_is_not()
    {
        var tracks = (Scenes.Echo with { Seconds = 1.5 }).Records().Last().Result.Tracks;
        Assert.Equal([[2], [1]], tracks.Select(track => track.CoherentWith));
        Assert.All((Scenes.LargePair with { Seconds = 1.5 }).Records().SelectMany(record => record.Result.Tracks), track => Assert.Empty(track.CoherentWith));
    }

    [Fact]
    public void No_bearings_are_made_between_bursts()
    {
        var emitter = Scenes.Bursts.Settings(1).Simulation.ToScenario().Emitters[0];
        Assert.All(Scenes.Bursts.Records().Where(record => emitter.SilentFor(record.Dwell.Seconds) > 0.04 && emitter.SendingFor(record.Dwell.Seconds + 0.01) is null), record => Assert.Empty(record.Result.Estimates));
    }

    [Theory]
    [InlineData(Scenes.Paper)]
    [InlineData(Scenes.Kraken)]
    public void A_source_25_dB_stronger_does_not_take_over(string array) =>
        AssertFollowed(new Trial("", $"{array} {Scenes.Sources("'azimuthDeg':100", "'azimuthDeg':160,'snrDb':25,'onSeconds':1.5")}") { Seconds = 4 }.Score());

    [Fact]
    public void A_track_ends_when_its_source_stops()
    {
        var records = new Trial("", $"{Scenes.Paper} {Scenes.Sources("'azimuthDeg':100,'offSeconds':1")}") { Seconds = 3 }.Records().ToArray();
        Assert.InRange(records.Last(record => record.Result.Tracks.Count > 0).Dwell.Seconds, 2.1, 2.3);
        Assert.Equal(DwellMode.Scan, records[^1].Dwell.Setting.Mode);
    }

    [Theory]
    [InlineData("network.phaseBits=1", 1.8)]
    [InlineData("network.phaseBits=3 network.efficiency=0.7", 1.3)]
    [InlineData("network.amplitudeControl=true", 1.15)]
    [InlineData("network.switched=true", 2)]
    [InlineData("noise.receiverPower=0 network.driver=emulated", 1.15)]
    [InlineData("adaptation.mode=static", 1.6)]
    [InlineData("estimation.method=music", 1.3)]
    [InlineData("estimation.method=capon", 1.5)]
    public void The_loop_works_on_limited_hardware_and_with_every_method(string sets, double overBound)
    {
        var score = (Scenes.PaperPair.With(sets) with { Seconds = 3 }).Score();
        AssertFollowed(score);
        Assert.InRange(score.ErrorOverBound, 0.9, overBound);
    }

    [Fact]
    public void With_noise_in_the_receivers_alone_combining_beats_a_receiver_on_every_antenna()
    {
        var score = (Scenes.PaperPair.With("noise.antennaPower=0 noise.receiverPower=1") with { Seconds = 3 }).Score();
        AssertFollowed(score);
        Assert.InRange(score.ErrorOverBound, 1 / 3.0, 1);
    }

    [Fact]
    public void The_loop_works_with_a_measured_shifter()
    {
        using var folder = new TempFolder();
        var table = folder.Write("states.csv", "state,gainDb,phaseDeg\n" + string.Concat(Enumerable.Range(0, 40).Select(k => $"{k},{-7 - 3 * Math.Sin(k / 13.0):0.00},{20 + 6.6 * k:0.0}\n")));
        AssertFollowed((Scenes.PaperPair.With($"network.phaseBits=null {Trial.Assign("network.stateTable", table)}") with { Seconds = 3 }).Score());
    }

    [Fact]
    public void The_loop_works_with_a_measured_manifold_of_two_polarisations()
    {
        using var folder = new TempFolder();
        var circle = GeometricManifold.Circle(10, 0.7);
        var rows = from azimuth in Enumerable.Range(0, 120).Select(step => 3 * step)
                   from n in Enumerable.Range(0, 10)
                   from vertical in new[] { 0, 1 }
                   let value = circle.SteeringVector(Direction.FromDegrees(azimuth))[n] * Math.Cos(1.3 * n * n - vertical * Math.PI / 2)
                   select $"{azimuth},{n},{"HV"[vertical]},{value.Real:R},{value.Imaginary:R}\n";
        var table = folder.Write("manifold.csv", "azimuthDeg,antenna,polarization,real,imag\n" + string.Concat(rows));
        var sources = Scenes.Sources("'azimuthDeg':70,'snrDb':5,'polarizationDeg':35,'polarizationPhaseDeg':60,'rateDegPerSecond':3", "'azimuthDeg':200,'snrDb':3,'polarizationDeg':90");
        var score = new Trial("", $"{Trial.Assign("array.file", table)} network.channels=6 {sources}") { Seconds = 3 }.Score();
        AssertFollowed(score);
        Assert.InRange(score.ErrorOverBound, 0.9, 1.5);
    }

    [Fact]
    public void The_loop_works_with_unequal_noise()
    {
        var matrix = string.Join(',', Enumerable.Range(0, 9).Select(i => $"[{string.Join(',', Enumerable.Range(0, 9).Select(j => i == j ? 0.5 + i * 0.25 : Math.Abs(i - j) == 1 ? 0.2 : 0))}]"));
        var score = (Scenes.PaperPair.With($"noise.antennaCovariance=[{matrix}]") with { Seconds = 3 }).Score();
        AssertFollowed(score);
        Assert.InRange(score.ErrorOverBound, 0.9, 1.2);
    }

    [Fact]
    public void Bands_share_the_network_and_each_tracks_its_own_source()
    {
        var sources = Scenes.Sources("'azimuthDeg':50,'snrDb':-8,'toneOffsetHz':-12000", "'azimuthDeg':250,'snrDb':-8,'toneOffsetHz':9500");
        var records = new Trial("", $"{Scenes.Paper} estimation.dwellSnapshots=128 bands=[{{'offsetHz':-12500,'bandwidthHz':5000}},{{'offsetHz':10000,'bandwidthHz':2500}}] {sources}") { Seconds = 4 }.Records().ToArray();
        Assert.Equal([50, 250], new[] { 0, 1 }.Select(band => Math.Round(Assert.Single(records.Last(record => record.Dwell.Band == band).Result.Tracks).Direction.AzimuthDeg)));
        Assert.Equal(2, records.Last(record => record.Dwell.Setting.Mode == DwellMode.Focus).Dwell.Setting.Regions.Count);
    }

    [Theory]
    [InlineData(0, 100_000, 1e-3, 0.65)]
    [InlineData(1, 30_000, 1e-2, 0.35)] // Behind a network, a peak that has a rival lobe is withheld.
    public void Noise_gives_false_alarms_at_the_rate_asked_for(int array, int dwells, double rate, double leastShare)
    {
        var count = FalseAlarms.Count(FalseAlarms.Arrays[array], rate, dwells, snapshots: 128);
        Assert.InRange(count.Alarms / (count.Searches * rate), leastShare, 1.35);
    }

    internal static void AssertFollowed(SimulationScore score) => Assert.True(score is { Tracked: >= 0.97, Ghosts: <= 0.02, IdChanges: 0 }, score.ToString());
}
