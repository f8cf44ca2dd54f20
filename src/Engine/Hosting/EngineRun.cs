using AdaptiveDoa.Arrays;
using AdaptiveDoa.Engine.Configuration;
using AdaptiveDoa.Engine.Pipeline;
using Microsoft.Extensions.Hosting;

namespace AdaptiveDoa.Engine;

/// <summary>
/// Runs the loop on a thread of its own and publishes its records. It starts after the host's other services, so that
/// they miss no record, and ends before them, so that they can drain their queues.
/// </summary>
internal sealed class EngineRun(Settings settings, RunContext context, EngineBuilder options)
    : IHostedLifecycleService,
        IDisposable
{
    // Waking an output costs as much as estimating a dwell, so a replay hands over together what is ready together.
    private const int LargestBatch = 64;

    private readonly CancellationTokenSource stop = new();
    private readonly TaskCompletionSource ended = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly LatestRecords latest = new(context.Time);
    private volatile Loop? loop;
    private int begun;

    /// <summary>Raised on the loop's thread for each record, before the outputs get it.</summary>
    public event Action<DwellRecord>? Recorded;

    /// <summary>Raised with what ended the run, before its readers learn of it.</summary>
    public event Action<Exception>? Failed;

    /// <summary>Raised on the loop's thread after its last record, before the run counts as ended.</summary>
    public event Action? Ending;

    /// <summary>Null while the source is still awaited, and after the run.</summary>
    public Loop? Loop => loop;

    public RecordHub Hub { get; } = new();

    public Whereabouts Whereabouts { get; } = new(settings.Station, context.Time);

    public IReadOnlyList<DwellRecord> Fresh => latest.Fresh(loop?.Tuning.BandCount ?? Limits.Bands + 1);

    public Task Completion => ended.Task;

    public Task StartedAsync(CancellationToken cancellationToken)
    {
        if (Interlocked.Exchange(ref begun, 1) == 0)
            new Thread(Run) { IsBackground = true, Name = "AdaptiveDoa loop" }.Start();
        return Task.CompletedTask;
    }

    public async Task StoppingAsync(CancellationToken cancellationToken)
    {
        await stop.CancelAsync();
        if (Interlocked.Exchange(ref begun, 1) == 0)
            End(null);
        await Completion.WaitAsync(cancellationToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    public Task StartingAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StoppedAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    // A host may be disposed without having been stopped. The loop's thread may still read the token, so that is left
    // to the collector.
    public void Dispose() => stop.Cancel();

    private void Run()
    {
        Exception? failure = null;
        try
        {
            foreach (var warning in settings.Cautions)
                context.Warn(warning);
            using var opened = new Loop(settings, context, options.DurationSeconds, stop.Token);
            Publish(opened);
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested) { }
        catch (Exception error)
        {
            failure = error;
            Failed?.Invoke(error);
        }
        End(failure);
    }

    private void Publish(Loop opened)
    {
        if (settings.Station.Gpsd is not null)
            opened.Heading.Vehicle = Whereabouts.Heading;
        opened.Heading.Drive = SimulatedDrive.Of(settings);
        if (settings.Recording.Path is { } path)
            context.Inform($"Recording to {opened.Reader.StartRecording(path)}");
        loop = opened;
        List<DwellRecord> batch = [];
        try
        {
            for (long count = 0; count != options.MostRecords && opened.Next() is { } record; count++)
            {
                if (opened.Heading.Drive is { } drive)
                    Whereabouts.MoveTo(drive.PositionAt(record.Dwell.Seconds));
                latest.Take(record);
                Recorded?.Invoke(record);
                batch.Add(Whereabouts.Stamp(record));
                if (!opened.IsExact || !opened.Reader.HasDwellReady || batch.Count == LargestBatch)
                    Hand(batch, opened.IsExact);
            }
        }
        finally
        {
            Hand(batch, opened.IsExact);
        }
    }

    private void Hand(List<DwellRecord> batch, bool isExact)
    {
        try
        {
            foreach (var record in batch)
                Hub.Publish(record, isExact, stop.Token);
        }
        finally
        {
            batch.Clear();
        }
    }

    private void End(Exception? failure)
    {
        loop = null;
        Ending?.Invoke();
        if (failure is null)
            ended.SetResult();
        else
            ended.SetException(failure);
        Hub.Complete();
    }
}
