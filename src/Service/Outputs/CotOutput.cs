using System.Net;
using System.Net.Sockets;
using System.Text;
using AdaptiveDoa.Service.Configuration;
using AdaptiveDoa.Service.Hosting;
using AdaptiveDoa.Service.Records;
using AdaptiveDoa.Service.Station;

namespace AdaptiveDoa.Service.Outputs;

/// <summary>Sends Cursor-on-Target events: one to a datagram, or one after another on a TCP connection.</summary>
internal sealed class CotOutput(RunOptions options, Reports reports, Whereabouts whereabouts, RecordHub hub, Warnings warnings, TimeProvider time)
    : PushOutput("cot", options.Settings.Outputs.Cot.Address!, options.Settings.Outputs.Cot.IntervalSeconds, hub, warnings, time)
{
    private readonly CotFormat format = new(whereabouts.Name, options.Settings.Outputs.Cot.RangeMeters,
        TimeSpan.FromSeconds(3 + 2 * options.Settings.Outputs.Cot.IntervalSeconds), options.Settings.Source.Type == SourceType.Simulated);

    private readonly byte[] unread = new byte[1 << 14];
    private Socket? socket;
    private IPEndPoint? datagramTarget;

    protected override Task SendAsync(CancellationToken cancellation) => SendAsync(() => reports.ForMaps, cancellation);

    protected override Task LeaveAsync(CancellationToken cancellation) => SendAsync(() => [], cancellation);

    protected override void Reset()
    {
        socket?.Dispose();
        socket = null;
    }

    private async Task SendAsync(Func<IReadOnlyList<DwellRecord>> records, CancellationToken cancellation)
    {
        var link = socket ?? await OpenAsync(cancellation);
        // A TAK server sends everyone's events back, and drops a client that lets them pile up.
        for (var waiting = link.Connected ? link.Available : 0; waiting > 0;)
            waiting -= Math.Max(1, await link.ReceiveAsync(unread, cancellation));
        foreach (var bytes in format.Update(records(), whereabouts.Position, Time.GetUtcNow()).Select(text => Encoding.UTF8.GetBytes(text + "\n")))
            _ = datagramTarget is null ? await link.SendAsync(bytes, cancellation) : await link.SendToAsync(bytes, datagramTarget, cancellation);
    }

    private async Task<Socket> OpenAsync(CancellationToken cancellation)
    {
        if (Address.Scheme == "tcp")
        {
            socket = new(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
            await socket.ConnectAsync(Address.DnsSafeHost, Address.Port, cancellation);
            return socket;
        }
        // Left unconnected, or every other send would fail while the map is closed. Maps listen on IPv4, so that comes first.
        datagramTarget = new((await Dns.GetHostAddressesAsync(Address.DnsSafeHost, cancellation)).MinBy(address => address.AddressFamily)!, Address.Port);
        return socket = new(datagramTarget.AddressFamily, SocketType.Dgram, ProtocolType.Udp) { EnableBroadcast = true };
    }
}
