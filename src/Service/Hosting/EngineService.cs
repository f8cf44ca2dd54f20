using System.Runtime.ExceptionServices;
using AdaptiveDoa.Service.Pipeline;
using AdaptiveDoa.Service.Records;

namespace AdaptiveDoa.Service.Hosting;

/// <summary>Runs the engine on a thread of its own, publishes its records, and stops the host when the stream ends.</summary>
internal sealed class EngineService(RunOptions options, RunContext context, RecordHub hub, IHostApplicationLifetime lifetime) : BackgroundService
{
    private volatile Engine? engine;
    private ExceptionDispatchInfo? failure;

    /// <summary>Raised on the engine's thread, once the source is open and before the first dwell.</summary>
    public event Action<Engine>? Opened;

    /// <summary>Null while the source is still awaited, and after the run.</summary>
    public Engine? Engine => engine;

    /// <summary>Ends the run with this error, unless an earlier one has.</summary>
    public void Fail(Exception error)
    {
        Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(error), null);
        lifetime.StopApplication();
    }

    public void ThrowIfFailed() => failure?.Throw();

    protected override Task ExecuteAsync(CancellationToken stoppingToken) => Task.Factory.StartNew(Run, TaskCreationOptions.LongRunning);

    private void Run()
    {
        // The outputs drain their queues while the host stops, so the records must end first.
        var stopping = lifetime.ApplicationStopping;
        try
        {
            WaitHandle.WaitAny([lifetime.ApplicationStarted.WaitHandle, stopping.WaitHandle]);
            stopping.ThrowIfCancellationRequested();
            using var opened = new Engine(options.Settings, context, options.DurationSeconds, stopping);
            Opened?.Invoke(opened);
            engine = opened;
            for (long count = 0; count != options.Dwells && opened.Next() is { } record; count++)
                hub.Publish(record, opened.IsExact, stopping);
        }
        catch (OperationCanceledException) when (stopping.IsCancellationRequested)
        {
        }
        catch (Exception error)
        {
            Fail(error);
        }
        finally
        {
            engine = null;
            hub.Complete();
            lifetime.StopApplication();
        }
    }
}
