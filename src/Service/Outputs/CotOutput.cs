using System.Net.Sockets;
using System.Text;
using AdaptiveDoa.Service.Configuration;
using AdaptiveDoa.Service.Hosting;
using AdaptiveDoa.Service.Records;
using AdaptiveDoa.Service.Station;

namespace AdaptiveDoa.Service.Outputs;

/// <summary>Sends Cursor-on-Target events: one to a datagram, or one after another on a TCP connection.</summary>
internal sealed class CotOutput(RunOptions options, Reports reports, Whereabouts whereabouts, Warnings warnings, TimeProvider time)
    : PushOutput("cot", options.Settings.Outputs.Cot.Address!, options.Settings.Outputs.Cot.IntervalSeconds, warnings, time)
{
    private readonly CotFormat format = new(whereabouts.Name, options.Settings.Outputs.Cot.RangeMeters,
        TimeSpan.FromSeconds(3 + 2 * options.Settings.Outputs.Cot.IntervalSeconds), options.Settings.Source.Type == SourceType.Simulated);

    private readonly byte[] unread = new byte[1 << 14];
    private Socket? socket;

    protected override Task SendAsync(CancellationToken cancellation) => SendAsync(() => reports.ForMaps, cancellation);

    protected override Task LeaveAsync(CancellationToken cancellation) => SendAsync(() => [], cancellation);

    protected override void Reset()
    {
        socket?.Dispose();
        socket = null;
    }

    protected override bool IsLinkFault(Exception error) => error is SocketException;

    private async Task SendAsync(Func<IReadOnlyList<DwellRecord>> records, CancellationToken cancellation)
    {
        if (socket is not { Connected: true })
        {
            Reset();
            socket = Address.Scheme == "udp" ? new(SocketType.Dgram, ProtocolType.Udp) { EnableBroadcast = true } : new(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
            await socket.ConnectAsync(Address.DnsSafeHost, Address.Port, cancellation);
        }
        // A TAK server sends everyone's events back, and drops a client that lets them pile up.
        for (var waiting = socket.Available; waiting > 0;)
            waiting -= Math.Max(1, await socket.ReceiveAsync(unread, cancellation));
        foreach (var text in format.Update(records(), whereabouts.Position, Time.GetUtcNow()))
            await socket.SendAsync(Encoding.UTF8.GetBytes(text + "\n"), cancellation);
    }
}
