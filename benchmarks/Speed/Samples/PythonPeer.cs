using System.Diagnostics;

namespace AdaptiveDoa.Benchmarks.Samples;

/// <summary>The same job in NumPy and SciPy, on one frame that is already in memory. PYTHON names an interpreter other than the system's.</summary>
internal sealed class PythonPeer : IDisposable
{
    private readonly Process python;

    public PythonPeer(FrameJob job, bool band)
    {
        object[] arguments = [Path.Combine(AppContext.BaseDirectory, "Samples", "frame_peer.py"), job.DataPath, job.Channels, FrameJob.Samples, FrameJob.RadiusWavelengths, FrameJob.OffsetHz / FrameJob.RateHz, band ? (int)(FrameJob.RateHz / FrameJob.BandwidthHz) : 1];
        var start = new ProcessStartInfo(Interpreter, arguments.Select(argument => $"{argument}")) { RedirectStandardInput = true, RedirectStandardOutput = true };
        start.Environment["OPENBLAS_NUM_THREADS"] = "1";
        python = Process.Start(start)!;
        Run();
    }

    public static string Interpreter => Environment.GetEnvironmentVariable("PYTHON") ?? "/usr/bin/python3";

    public void Run()
    {
        python.StandardInput.WriteLine();
        if (python.StandardOutput.ReadLine() is var answer && answer != $"{FrameJob.AzimuthDeg}")
            throw new InvalidOperationException($"The peer answered '{answer}'. It needs NumPy and SciPy.");
    }

    public void Dispose()
    {
        python.StandardInput.Close();
        python.WaitForExit();
        python.Dispose();
    }
}
