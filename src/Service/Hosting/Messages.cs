namespace AdaptiveDoa.Service.Hosting;

/// <summary>Everything that the service tells its user, as plain lines on standard error. It also takes the framework's warnings.</summary>
internal sealed class Messages(Action<string> write) : ILoggerProvider, ILogger
{
    private volatile Action<string> sink = write;

    public static Messages ToStandardError() => new(Console.Error.WriteLine);

    public void Say(string message) => sink(message);

    /// <summary>Sends the lines elsewhere until the result is disposed.</summary>
    public IDisposable Redirect(Action<string> elsewhere)
    {
        var restore = new Restore(this, sink);
        sink = elsewhere;
        return restore;
    }

    ILogger ILoggerProvider.CreateLogger(string categoryName) => this;

    IDisposable? ILogger.BeginScope<TState>(TState state) => null;

    bool ILogger.IsEnabled(LogLevel logLevel) => logLevel >= LogLevel.Warning;

    void ILogger.Log<TState>(LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter) =>
        Say($"{formatter(state, exception)} {exception?.Message}".TrimEnd());

    void IDisposable.Dispose()
    {
    }

    private sealed class Restore(Messages messages, Action<string> earlier) : IDisposable
    {
        public void Dispose() => messages.sink = earlier;
    }
}
