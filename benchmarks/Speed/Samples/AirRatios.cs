using System.Diagnostics;
using System.Text.Json;

namespace AdaptiveDoa.Benchmarks.Samples;

/// <summary>
/// The cost of detection, and of a wide band, for each KrakenSDR frame. It is the processor time of a long run less that
/// of a short one, which leaves the start-up out. Each is the least of a few turns.
/// </summary>
internal static class AirRatios
{
    private const int Turns = 2;
    private const int Longer = 3;

    // The short run must outlast the compiler's last tier, which takes more frames where they are cheap.
    private const int DetectionRepeat = 20;
    private const int BandRepeat = 60;

    private static readonly AirJob.Signal[] Five =
    [
        new("fm", -700e3, 12.5e3, 40, 15),
        new("fm", -675e3, 12.5e3, 200, 0),
        new("carrier", 351e3, 1e3, 310, 8),
        new("chirp", 730e3, 125e3, 120, 3),
        new("psk", -250e3, 128e3, 265, -3),
    ];

    private static readonly AirJob.Signal[] Many =
    [
        .. Enumerable
            .Range(0, 64)
            .Select(k => new AirJob.Signal("fm", (k - 31.5) * 30e3, 12.5e3, 3 + k * 137.5 % 354, k % 16)),
    ];

    private static readonly Dictionary<string, object> Detecting = new() { ["detection"] = new { enabled = true } };

    /// <param name="parts">Any of loop, detection and bands; all when empty.</param>
    public static void Print(string[] parts)
    {
        using var five = new AirJob(Five);
        if (parts.Length == 0 || parts.Contains("loop"))
            PrintLoop(five);
        if (parts.Length == 0 || parts.Contains("detection"))
            PrintDetection(five);
        if (parts.Length == 0 || parts.Contains("bands"))
            PrintBands(five);
    }

    private static void PrintLoop(AirJob five)
    {
        using var empty = new AirJob([]);
        using var many = new AirJob(Many);
        var times = Array.ConvertAll([five, empty, many], job => 1e3 * job.FastestFrame(Detecting));
        Console.WriteLine(
            $"The fastest frame of the loop alone: {times[0]:0.0} ms with five signals, {times[1]:0.0} with none and {times[2]:0.0} with 64"
        );
        PrintPeer(five, times[0] / 1e3);
    }

    private static void PrintPeer(AirJob five, double ours)
    {
        var (searching, told) = PeerSeconds(five);
        Console.WriteLine($"SciPy and NumPy: {1e3 * searching:0.0} ms, {searching / ours:0.0} x our time (at least 5)");
        Console.WriteLine($"The same, told where the signals are: {1e3 * told:0.0} ms, {told / ours:0.0} x our time");
    }

    private static void PrintDetection(AirJob five)
    {
        using var empty = new AirJob([]);
        using var many = new AirJob(Many);
        var costs = PerFrame(
            [.. new[] { five, empty, many }.Select(job => (job, Detecting, job.Signals))],
            DetectionRepeat
        );
        Console.WriteLine($"Five signals: {costs[0]}");
        PrintPeer(five, costs[0].Seconds);
        Console.WriteLine(
            $"No signal: {costs[1]}; {costs[1].Seconds / costs[0].Seconds:0.00} x the time of five (below 1)"
        );
        Console.WriteLine(
            $"64 signals: {costs[2]}; {costs[2].Seconds / costs[0].Seconds:0.00} x the time of five (at most 3)"
        );
    }

    private static void PrintBands(AirJob five)
    {
        const double DwellSeconds = 0.04;
        var costs = PerFrame([Band(12e3), Band(240e3)], BandRepeat);
        Console.WriteLine($"A band of 12 kHz: {costs[0]}");
        Console.WriteLine(
            $"A band of 240 kHz: {costs[1]}; {costs[1].Seconds / costs[0].Seconds:0.00} x the time (at most 1.5)"
        );

        (AirJob, Dictionary<string, object>, AirJob.Signal[]) Band(double bandwidthHz) =>
            (
                five,
                new()
                {
                    ["bands"] = new[] { new { Five[4].OffsetHz, bandwidthHz } },
                    ["estimation"] = new { dwellSnapshots = (int)(DwellSeconds * bandwidthHz) },
                },
                [Five[4]]
            );
    }

    private static Cost[] PerFrame(
        (AirJob Job, Dictionary<string, object> Sections, AirJob.Signal[] Expected)[] cases,
        int repeat
    )
    {
        var turns = Enumerable
            .Range(0, Turns)
            .Select(_ =>
                Array.ConvertAll(cases, each =>
                    (
                        Short: each.Job.Run(each.Sections, repeat, each.Expected),
                        Long: each.Job.Run(each.Sections, Longer * repeat, each.Expected)
                    )
                )
            )
            .ToArray();
        return [.. cases.Select((_, k) => CostOf(turns.Min(turn => turn[k].Short), turns.Min(turn => turn[k].Long)))];

        Cost CostOf((double Seconds, double Megabytes) brief, (double Seconds, double Megabytes) lasting) =>
            new(
                (lasting.Seconds - brief.Seconds) / ((Longer - 1) * repeat * AirJob.Frames),
                brief.Megabytes,
                lasting.Megabytes
            );
    }

    /// <summary>With the tiles that a search must test, and with only those of the signals.</summary>
    private static (double Searching, double Told) PeerSeconds(AirJob job)
    {
        const int Runs = 12;
        var script = Path.Combine(AppContext.BaseDirectory, "Samples", "air_peer.py");
        var channels = JsonSerializer.Serialize(job.Signals.Select(each => new[] { each.OffsetHz, each.BandwidthHz }));
        var start = new ProcessStartInfo(PythonPeer.Interpreter, [script, job.DataPath, channels])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
        };
        start.Environment["OPENBLAS_NUM_THREADS"] = "1";
        using var python = Process.Start(start)!;
        python.StandardInput.Write(new string('\n', Runs));
        python.StandardInput.Close();
        var lines = python.StandardOutput.ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries);
        python.WaitForExit();
        return lines.Length == Runs
            ? (lines.Min(line => double.Parse(line.Split(' ')[0])), lines.Min(line => double.Parse(line.Split(' ')[1])))
            : throw new InvalidOperationException("The peer failed. It needs NumPy and SciPy.");
    }

    private sealed record Cost(double Seconds, double ShortMegabytes, double LongMegabytes)
    {
        public override string ToString() =>
            $"{1e3 * Seconds:0.0} ms, peak memory {ShortMegabytes:0} MB and {LongMegabytes:0} MB "
            + $"in a run {Longer} times as long";
    }
}
