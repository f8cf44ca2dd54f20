namespace AdaptiveDoa.Hardware.Gpio;

/// <summary>Output lines. Every failure is a <see cref="Arrays.DeviceException"/>.</summary>
internal interface IGpioPort : IDisposable
{
    /// <summary>Drives these lines, together where the port can, and leaves the others as they are.</summary>
    void Write(IReadOnlyList<(int Pin, bool High)> levels);
}
