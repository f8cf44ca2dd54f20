using AdaptiveDoa.Service.Pipeline;
using Microsoft.Extensions.Hosting.Systemd;

namespace AdaptiveDoa.Service.Hosting;

/// <summary>
/// Tells systemd that the service is alive for as long as dwells are made, or a known fault of the source or the network explains
/// why not. A restart cures a stuck engine; it does not cure a pulled cable.
/// </summary>
internal sealed class Watchdog(RunContext context, EngineService service, ISystemdNotifier? notifier = null) : BackgroundService
{
    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        if (notifier is not { IsEnabled: true } || !double.TryParse(Environment.GetEnvironmentVariable("WATCHDOG_USEC"), out var microseconds) || microseconds < 1000)
            return;
        using var timer = new PeriodicTimer(TimeSpan.FromMicroseconds(microseconds / 4), context.Time);
        for (long used = -1; await timer.WaitForNextTickAsync(stoppingToken); used = context.Acquisition.SamplesUsed)
        {
            if (context.Acquisition.SamplesUsed != used || service.Engine is null || (context.Acquisition.Fault ?? context.Network.Fault) is not null)
                notifier.Notify(new ServiceState("WATCHDOG=1"));
        }
    }
}
