using AdaptiveDoa.Service.Hosting;

namespace AdaptiveDoa.Service.Outputs;

/// <summary>
/// An output that sends the present state to a server at intervals. Nothing piles up while the server is slow or away,
/// so it never gets an old bearing late.
/// </summary>
internal abstract class PushOutput(string name, Uri address, double intervalSeconds, Warnings warnings, TimeProvider time) : BackgroundService
{
    private const double LongestPauseSeconds = 15;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(10), PatienceAtStop = TimeSpan.FromSeconds(2);

    protected Uri Address => address;

    protected TimeProvider Time => time;

    /// <summary>Connects if need be, and sends.</summary>
    protected abstract Task SendAsync(CancellationToken cancellation);

    /// <summary>Withdraws what was sent, as the service stops.</summary>
    protected abstract Task LeaveAsync(CancellationToken cancellation);

    /// <summary>Drops the connection.</summary>
    protected abstract void Reset();

    protected abstract bool IsLinkFault(Exception error);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        for (var pause = intervalSeconds; !stoppingToken.IsCancellationRequested;)
        {
            pause = await TryAsync(SendAsync, Patience, stoppingToken) ? intervalSeconds : Math.Min(2 * pause, LongestPauseSeconds);
            await Task.Delay(TimeSpan.FromSeconds(pause), time, stoppingToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
        if (!warnings.Present.ContainsKey(name))
            await TryAsync(LeaveAsync, PatienceAtStop, CancellationToken.None);
        Reset();
    }

    private async Task<bool> TryAsync(Func<CancellationToken, Task> step, TimeSpan limit, CancellationToken stopping)
    {
        using var timeout = new CancellationTokenSource(limit, time);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(stopping, timeout.Token);
        try
        {
            await step(either.Token);
            warnings.Clear(name, $"{address.Scheme}://{address.Authority} is reached again.");
            return true;
        }
        catch (Exception error) when (error is OperationCanceledException || IsLinkFault(error))
        {
            if (stopping.IsCancellationRequested)
                return false;
            Reset();
            warnings.Raise(name, $"{address.Scheme}://{address.Authority}: {(timeout.IsCancellationRequested ? "it does not answer" : error.GetBaseException().Message.TrimEnd('.'))}. Trying again.");
            return false;
        }
    }
}
