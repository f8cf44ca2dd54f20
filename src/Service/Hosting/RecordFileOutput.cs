using System.Buffers;
using AdaptiveDoa.Arrays;
using AdaptiveDoa.Service.Pipeline;
using AdaptiveDoa.Service.Records;
using Microsoft.Win32.SafeHandles;

namespace AdaptiveDoa.Service.Hosting;

/// <summary>The records of --output, in whole lines.</summary>
internal sealed class RecordFileOutput(RunOptions options, RecordHub hub, EngineService service, RunContext context)
    : RecordConsumer(hub.Subscribe("output", holdsUpReplay: true)), IDisposable
{
    private const int BatchBytes = 1 << 16;

    private readonly Stream stream = Open(options.Output!);
    private readonly bool isFile = options.Output != "-";
    private bool started, failing;

    public void Dispose() => stream.Dispose();

    protected override async Task ConsumeAsync()
    {
        var buffer = new ArrayBufferWriter<byte>(BatchBytes);
        while (await Queue.Reader.WaitToReadAsync())
        {
            var count = 0;
            for (buffer.ResetWrittenCount(); buffer.WrittenCount < BatchBytes / 2 && Queue.Reader.TryRead(out var record); count++)
                RecordJson.WriteLine(buffer, record);
            if (!TryWrite(buffer.WrittenSpan, count))
                return;
        }
    }

    private static Stream Open(string path)
    {
        try
        {
            // Console's own stream hides a closed pipe, after which a run would go on for ever.
            if (path == "-")
                return OperatingSystem.IsWindows() ? Console.OpenStandardOutput() : Unseekable(new FileStream(new SafeFileHandle(1, false), FileAccess.Write, 0)) ?? Console.OpenStandardOutput();
            return new FileStream(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.Read, 0);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"--output {path}: it cannot be written. {error.Message}", error);
        }

        static FileStream? Unseekable(FileStream stream) => stream.CanSeek ? null : stream;
    }

    /// <summary>False when there is no point in going on.</summary>
    private bool TryWrite(ReadOnlySpan<byte> lines, int count)
    {
        var whole = stream.CanSeek ? stream.Position : 0;
        try
        {
            // An earlier file is kept until this run has something to put in its place.
            if (!started && stream.CanSeek && stream.Length > 0)
                stream.SetLength(0);
            started = true;
            stream.Write(lines);
            failing = false;
            return true;
        }
        catch (IOException error)
        {
            Queue.CountLost(count);
            if (stream.CanSeek && stream.Length > whole)
                stream.SetLength(whole);
            if (!isFile || service.Engine?.IsExact != false)
            {
                service.Fail(new IOException($"--output {options.Output}: {error.Message}", error));
                return false;
            }
            if (!failing)
                context.Warn($"--output {options.Output}: {error.Message} Tracking goes on, and the lost records are counted.");
            return failing = true;
        }
    }
}
