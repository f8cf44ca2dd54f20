using System.Device.Spi;

namespace AdaptiveDoa.Hardware.Tests;

/// <summary>One chip select. The function gets each frame, and returns the last byte on the return line.</summary>
internal sealed class SimulatedSpi(Func<byte[], byte> frame) : SpiDevice
{
    public override SpiConnectionSettings ConnectionSettings { get; } = new(0);

    public override void TransferFullDuplex(ReadOnlySpan<byte> writeBuffer, Span<byte> readBuffer) => readBuffer[^1] = frame(writeBuffer.ToArray());

    public override void Read(Span<byte> buffer) => throw new NotSupportedException();

    public override void Write(ReadOnlySpan<byte> buffer) => throw new NotSupportedException();
}
