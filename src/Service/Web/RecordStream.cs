using AdaptiveDoa.Service.Records;

namespace AdaptiveDoa.Service.Web;

/// <summary>Streams records to a client as JSON Lines. Each client has its own queue, so one that does not read loses only its own.</summary>
internal sealed class RecordStream(RecordHub hub, IHostApplicationLifetime lifetime, TimeProvider time)
{
    private const int RecordsPerFlush = 32;

    private static readonly TimeSpan LastRecordsTime = TimeSpan.FromSeconds(1);

    private int clients;

    public async Task ServeAsync(HttpContext http)
    {
        try
        {
            if (Interlocked.Increment(ref clients) > WebLimits.RecordStreams)
                throw new RefusalException(StatusCodes.Status503ServiceUnavailable, $"At most {WebLimits.RecordStreams} clients may stream records.");
            using var queue = hub.Subscribe("stream", WebLimits.RecordsQueuedPerStream);
            using var ended = CancellationTokenSource.CreateLinkedTokenSource(http.RequestAborted);
            // A stalled client must not hold up the service's stop.
            using var stop = lifetime.ApplicationStopping.Register(() => ended.CancelAfter(LastRecordsTime));
            http.Response.ContentType = "application/x-ndjson";
            var body = http.Response.BodyWriter;
            while (!(await body.FlushAsync(ended.Token).AsTask().WaitAsync(WebLimits.StalledStream, time)).IsCompleted && await queue.Reader.WaitToReadAsync(ended.Token))
            {
                for (var count = 0; count < RecordsPerFlush && queue.Reader.TryRead(out var record); count++)
                    RecordJson.WriteLine(body, record);
            }
        }
        catch (Exception error) when (error is OperationCanceledException or TimeoutException)
        {
            http.Abort();
        }
        finally
        {
            Interlocked.Decrement(ref clients);
        }
    }
}
