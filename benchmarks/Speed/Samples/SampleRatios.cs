using System.Diagnostics;
using System.Runtime.InteropServices;

namespace AdaptiveDoa.Benchmarks.Samples;

/// <summary>
/// Every speed target of the sample path in one short run. Each side's time is its fastest of many turns taken alternately with the other,
/// so that a busy neighbour bends the ratio as little as it can.
/// </summary>
internal static partial class SampleRatios
{
    /// <param name="parts">Any of stages, covariance and frames; all when empty.</param>
    public static void Print(string[] parts)
    {
        foreach (var (name, print) in new (string, Action)[] { ("stages", Stages), ("covariance", Covariance), ("frames", Frames) })
        {
            if (parts.Length == 0 || parts.Contains(name))
                print();
        }
    }

    private static void Stages()
    {
        Console.WriteLine("Stages, in ms for 5 x 1,048,576 samples in cache on one thread");
        foreach (var bits in StageBenchmarks.Widths)
        {
            var stages = new StageBenchmarks { Bits = bits };
            stages.Setup();
            var times = Fastest(ThreadSeconds, 2, stages.Covariance, stages.OneBand, stages.SixteenBands, stages.Convert16BitIntegers);
            Console.WriteLine($"  {bits} bits: covariance {1e3 * times[0]:0.00}, one band {1e3 * times[1]:0.00}, 16 bands {1e3 * times[2]:0.00}, ci16 to floats {1e3 * times[3]:0.00}");
        }
    }

    private static void Covariance()
    {
        Console.WriteLine($"Covariance on one thread, interleaved / planar, beside {OpenBlas.Description}");
        foreach (var fromMemory in new[] { false, true })
        {
            foreach (var channels in new[] { 2, 3, 4, 5, 6, 7, 8, 16, 32, 64 })
            {
                var times = Array.ConvertAll([false, true], planar =>
                {
                    var run = new CovarianceBenchmarks { Channels = channels, FromMemory = fromMemory, Planar = planar };
                    run.Setup();
                    // Reading the clock is a system call, which is not small beside one block in cache.
                    var calls = fromMemory ? 1 : 8;
                    return Fastest(ThreadSeconds, fromMemory ? 1.2 : 0.6, Repeated(calls, () => run.Ours()), Repeated(calls, run.Cherk), Repeated(calls, () => run.OnlyRead()));
                });
                var row = $"  {channels,2} channels {(fromMemory ? "from memory" : "in cache")}: ";
                Report(row + "x cherk", channels > 8 ? 1 : fromMemory ? 2 : 3, [.. times.Select(time => time[1] / time[0])]);
                if (fromMemory && channels <= 5)
                    Report(row + "share of a bare read's rate", 0.6, [.. times.Select(time => time[2] / time[0])]);
            }
        }
    }

    private static void Frames()
    {
        Console.WriteLine($"The whole program on {Environment.ProcessorCount} cores, for each frame of 1,048,576 samples");
        using (var kraken = new FrameJob(5))
        {
            var (one, scipy) = PerFrame(kraken, 1);
            var (sixteen, _) = PerFrame(kraken, 16);
            Report($"  5 channels, one band, {1e3 * one:0.0} ms against SciPy's {1e3 * scipy:0.0}: x SciPy", 5, scipy / one);
            Console.WriteLine($"  16 bands, {1e3 * sixteen:0.0} ms: x the time of one {sixteen / one:0.00} (at most 4){(sixteen > 4 * one ? " MISSED" : "")}");
        }
        using var wide = new FrameJob(8);
        var (ours, numpy) = PerFrame(wide, 0);
        Report($"  8 channels, whole stream, {1e3 * ours:0.0} ms against NumPy's {1e3 * numpy:0.0}: x NumPy", 3, numpy / ours);
    }

    // The difference between a long run and a short one leaves the start-up out.
    private static (double Ours, double Peer) PerFrame(FrameJob job, int bands)
    {
        const int Short = 2, Long = 34;
        using var peer = new PythonPeer(job, bands > 0);
        var times = Fastest(WallSeconds, 0, [() => job.Run(bands, Long), () => job.Run(bands, Short), .. Enumerable.Repeat<Action>(peer.Run, 3)]);
        return ((times[0] - times[1]) / ((Long - Short) * FrameJob.Frames), times[2..].Min());
    }

    private static Action Repeated(int calls, Action action) => () =>
    {
        for (var call = 0; call < calls; call++)
            action();
    };

    private static void Report(string what, double target, params double[] ratios) =>
        Console.WriteLine($"{what} {string.Join(" / ", ratios.Select(ratio => $"{ratio:0.00}"))} (at least {target}){(ratios.Min() < target ? " MISSED" : "")}");

    private static double WallSeconds() => (double)Stopwatch.GetTimestamp() / Stopwatch.Frequency;

    /// <summary>The processor time of this thread, which leaves out what other programs took.</summary>
    private static unsafe double ThreadSeconds()
    {
        const int ThreadClock = 3;
        var time = stackalloc long[2];
        _ = clock_gettime(ThreadClock, time);
        return time[0] + 1e-9 * time[1];
    }

    [LibraryImport("libc")]
    private static unsafe partial int clock_gettime(int clock, long* time);

    private static double[] Fastest(Func<double> clock, double seconds, params Action[] actions)
    {
        var times = Array.ConvertAll(actions, _ => new List<double>());
        var whole = Stopwatch.StartNew();
        for (var turn = 0; turn < 3 || whole.Elapsed.TotalSeconds < seconds; turn++)
        {
            for (var i = 0; i < actions.Length; i++)
            {
                var start = clock();
                actions[i]();
                times[i].Add(clock() - start);
            }
        }
        // In a virtual machine a thread's clock can stand still for a moment, so the fastest hundredth is left out.
        return Array.ConvertAll(times, turns => turns.Order().ElementAt(turns.Count / 100));
    }
}
