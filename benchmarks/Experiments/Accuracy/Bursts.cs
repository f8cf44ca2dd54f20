using AdaptiveDoa.Arrays;

namespace AdaptiveDoa.Experiments.Accuracy;

/// <summary>Transmitters that each speak once, from another direction and at another moment of the loop.</summary>
internal static class Bursts
{
    public const int InARun = 20;

    private const double FirstSeconds = 0.8;
    private const double PeriodSeconds = 0.5537;
    private const double StepDeg = 137.5;

    // An estimate counts for a burst until this long after its end.
    private const double LateSeconds = 0.1;

    private static readonly string[] Modes = ["adaptive", "static"];

    /// <summary>The share of the bursts that got an estimate, and the estimates that were of no source.</summary>
    /// <param name="array">The array and its network.</param>
    /// <param name="seconds">The length of a burst.</param>
    /// <param name="seeds">The runs.</param>
    /// <param name="steadyDeg">Where a source at 0 dB sends all the time. Bursts within 40° of it are not counted.</param>
    /// <param name="elevationDeg">That of the bursts.</param>
    public static (double Found, int Wrong) Score(string array, double seconds, int seeds, double? steadyDeg = null, double elevationDeg = 0)
    {
        var found = 0;
        var counted = 0;
        var wrong = 0;
        for (var seed = 1; seed <= seeds; seed++)
        {
            var firstDeg = 47.0 * seed;
            var burst = $"'azimuthDeg':{firstDeg},'elevationDeg':{elevationDeg},'snrDb':5,'onSeconds':{FirstSeconds},'burstSeconds':{seconds},'periodSeconds':{PeriodSeconds},'stepDeg':{StepDeg}";
            var sources = steadyDeg is null ? Scenes.Sources(burst) : Scenes.Sources(burst, $"'azimuthDeg':{steadyDeg}");
            var trial = new Trial("", $"{array} {sources}") { Seconds = FirstSeconds + (InARun - 0.5) * PeriodSeconds };
            HashSet<int> heard = [];

            // Each length has other noise, or one false alarm would count in every column.
            foreach (var record in trial.Records(seed + seeds * (int)(1000 * seconds)))
            {
                var number = (int)Math.Round((record.Dwell.Seconds - FirstSeconds) / PeriodSeconds);
                var since = record.Dwell.Seconds - FirstSeconds - number * PeriodSeconds;
                var isOn = number >= 0 && since > -record.Dwell.DurationSeconds && since < seconds + LateSeconds;
                foreach (var estimate in record.Result.Estimates)
                {
                    var gateDeg = Math.Clamp(4 * Angle.Degrees(estimate.AzimuthStd), 3, 10);
                    if (isOn && OffDeg(estimate.Direction.AzimuthDeg, firstDeg + number * StepDeg) < gateDeg)
                        heard.Add(number);
                    else if (!(OffDeg(estimate.Direction.AzimuthDeg, steadyDeg) < gateDeg) && IsClear(firstDeg + number * StepDeg))
                        wrong++;
                }
            }
            int[] clear = [.. Enumerable.Range(0, InARun).Where(number => IsClear(firstDeg + number * StepDeg))];
            counted += clear.Length;
            found += clear.Count(heard.Contains);
        }
        return ((double)found / counted, wrong);

        bool IsClear(double azimuthDeg) => !(OffDeg(azimuthDeg, steadyDeg) < 40);
    }

    public static void Print(int seeds)
    {
        int[] milliseconds = [2, 5, 10, 20, 40, 80];
        Case[] cases =
        [
            new("16 → 4", Scenes.Large),
            new("32 → 4", Scenes.Huge),
            new("16 → 2", $"{Scenes.Large} network.channels=2"),
            new("4 × 4 → 5, with elevation", "array.type=ura array.elements=16 network.channels=5 estimation.elevationRangeDeg=[10,90]") { ElevationDeg = 40 },
            new("16 → 6 beside a track", $"{Scenes.Large} network.channels=6") { SteadyDeg = 100 },
            new("16 → 4 beside a track", Scenes.Large) { SteadyDeg = 100 },
            new("16 → 4 as built", $"{Scenes.Large} {AsBuilt.Flaws}"),
            new("32 → 4 as built", $"{Scenes.Huge} {AsBuilt.Flaws}"),
            new("16 → 4 as built, beside a track", $"{Scenes.Large} {AsBuilt.Flaws}") { SteadyDeg = 100 },
        ];
        Console.WriteLine($"| Network | {string.Join(" | ", milliseconds.Select(length => $"{length} ms"))} | Wrong estimates |\n|---|{string.Concat(milliseconds.Select(_ => "--:|"))}--:|");
        foreach (var (each, mode) in cases.SelectMany(each => Modes.Select(mode => (each, mode))))
        {
            var scores = milliseconds.AsParallel().AsOrdered()
                .Select(length => Score($"{each.Sets} adaptation.mode={mode}", length / 1000.0, seeds, each.SteadyDeg, each.ElevationDeg))
                .ToArray();
            Console.WriteLine($"| {each.Name}, {mode} | {string.Join(" | ", scores.Select(score => $"{score.Found:0%}"))} | {scores.Sum(score => score.Wrong)} |");
        }
    }

    private static double? OffDeg(double azimuthDeg, double? otherDeg) =>
        otherDeg is { } other ? Math.Abs(Math.IEEERemainder(azimuthDeg - other, 360)) : null;

    private sealed record Case(string Name, string Sets)
    {
        public double? SteadyDeg { get; init; }

        public double ElevationDeg { get; init; }
    }
}
