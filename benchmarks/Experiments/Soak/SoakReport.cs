using System.Diagnostics;
using System.Text.Json.Nodes;
using AdaptiveDoa.Arrays;
using AdaptiveDoa.Experiments.Accuracy;
using AdaptiveDoa.Simulation;

namespace AdaptiveDoa.Experiments.Soak;

/// <summary>One row for each stretch of a soak: what the process holds, and how well it follows the source that never stops.</summary>
internal sealed class SoakReport
{
    private readonly List<(double Megabytes, int Handles, int Threads, double ErrorDeg)> rows = [];
    private readonly Lock gate = new();
    private long records, estimates, wrong;
    private double squaredError;
    private int? id;

    public SoakReport() => Console.WriteLine("| After | Memory | Handles | Threads | Records | RMS error | Wrong tracks | Id changes | |\n|--:|--:|--:|--:|--:|--:|--:|--:|---|");

    /// <summary>All three turn together, so every stretch is as hard as every other.</summary>
    public static Trial Scene { get; } = new("", $"{Scenes.Paper} " + Scenes.Sources(
        "'azimuthDeg':0,'rateDegPerSecond':3",
        "'azimuthDeg':120,'snrDb':-3,'rateDegPerSecond':3,'burstSeconds':20,'periodSeconds':30",
        "'azimuthDeg':240,'snrDb':6,'rateDegPerSecond':3,'onSeconds':2,'burstSeconds':4,'periodSeconds':12"));

    private static IReadOnlyList<Emitter> Emitters { get; } = Scene.Settings(1).Simulation.ToScenario().Emitters;

    public int IdChanges { get; private set; }

    /// <summary>The stretches after which all is warm.</summary>
    public int WarmAfter { get; init; } = 2;

    /// <summary>Whether the last stretch holds no more than the first warm one, and is as accurate as the very first.</summary>
    public bool Holds => rows.Count > WarmAfter && rows[WarmAfter - 1] is var warm
        && rows[^1].Megabytes < 1.15 * warm.Megabytes && rows[^1].Handles <= warm.Handles + 10 && rows[^1].Threads <= warm.Threads + 4
        && rows[^1].ErrorDeg < 1.05 * rows[0].ErrorDeg;

    /// <summary>The azimuths of the sources of <see cref="Scene"/>.</summary>
    public static double[] SceneAt(double seconds) => [.. Emitters.Select(emitter => emitter.At(seconds).AzimuthDeg)];

    /// <summary>Scores one angle of a record's estimates and tracks, which is named as in the JSON.</summary>
    public void Add(double[] truthsDeg, JsonNode record, string angle) => Add(truthsDeg,
        record["estimates"]!.AsArray().Select(estimate => (double)estimate![angle]!), record["tracks"]!.AsArray().Select(track => ((int)track!["id"]!, (double)track[angle]!)));

    /// <summary>The first of the true angles is that of the source that never stops.</summary>
    public void Add(double[] truthsDeg, IEnumerable<double> estimatesDeg, IEnumerable<(int Id, double Deg)> tracks)
    {
        const double GateDeg = 3;
        var truth = truthsDeg[0];
        lock (gate)
        {
            records++;
            foreach (var error in estimatesDeg.Select(degrees => Math.IEEERemainder(degrees - truth, 360)).Where(error => Math.Abs(error) < GateDeg))
                (estimates, squaredError) = (estimates + 1, squaredError + error * error);
            foreach (var track in tracks)
            {
                wrong += truthsDeg.Any(degrees => Math.Abs(Math.IEEERemainder(track.Deg - degrees, 360)) < GateDeg) ? 0 : 1;
                if (Math.Abs(Angle.Wrap(Angle.Radians(track.Deg - truth))) > Angle.Radians(GateDeg))
                    continue;
                IdChanges += (id ?? track.Id) == track.Id ? 0 : 1;
                id = track.Id;
            }
        }
    }

    public void EndStretch(string after, Process process, string note)
    {
        process.Refresh();
        lock (gate)
        {
            rows.Add((process.WorkingSet64 / 1e6, process.HandleCount, process.Threads.Count, Math.Sqrt(squaredError / estimates)));
            Console.WriteLine($"| {after} | {rows[^1].Megabytes:0} MB | {rows[^1].Handles} | {rows[^1].Threads} | {records} | {rows[^1].ErrorDeg:0.0000}° | {wrong} | {IdChanges} | {note} |");
            (estimates, squaredError) = (0, 0);
        }
    }
}
