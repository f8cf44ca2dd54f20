using System.Buffers;
using System.Net.Sockets;
using AdaptiveDoa.Service.Configuration;
using AdaptiveDoa.Service.Outputs;
using AdaptiveDoa.Service.Pipeline;
using AdaptiveDoa.Service.Records;
using AdaptiveDoa.Service.Station;
using AdaptiveDoa.Service.Web;

namespace AdaptiveDoa.Service.Hosting;

/// <summary>Puts the service together, and runs it until its stream ends or it is told to stop.</summary>
internal static class ServiceHost
{
    public static IHost Build(RunOptions options, RunContext context, Messages messages)
    {
        if (options.Web)
            return WebListener.Build(options.Settings.Web, AddService);
        var builder = Host.CreateEmptyApplicationBuilder(new());
        AddService(builder);
        return builder.Build();

        void AddService(IHostApplicationBuilder host)
        {
            AddEngine(host.Services, host.Logging, options, context, messages);
            AddOutputs(host.Services, options);
        }
    }

    public static async Task RunAsync(IHost host)
    {
        var service = host.Services.GetRequiredService<EngineService>();
        var messages = host.Services.GetRequiredService<Messages>();
        if (host.Services.GetRequiredService<RunOptions>().Settings.Recording.Path is { } path)
            service.Opened += engine => messages.Say($"Recording to {engine.Reader.StartRecording(path)}");
        await StartAsync(host);
        await host.WaitForShutdownAsync();
        service.ThrowIfFailed();
        // The host stops when one of these fails, but does not say why.
        await Task.WhenAll(host.Services.GetServices<IHostedService>().Select(part => (part as BackgroundService)?.ExecuteTask).Where(task => task?.IsFaulted == true)!);
        if (host.Services.GetService<SimulationSummary>()?.Text is { } summary)
            messages.Say(summary);
        foreach (var (name, lost) in host.Services.GetRequiredService<RecordHub>().Lost.Where(output => output.Value > 0))
            messages.Say($"{lost} records did not reach the output \"{name}\".");
    }

    private static async Task StartAsync(IHost host)
    {
        try
        {
            await host.StartAsync();
        }
        catch (Exception error) when (error.GetBaseException() is SocketException cause)
        {
            await host.StopAsync();
            var why = cause.SocketErrorCode == SocketError.AddressAlreadyInUse ? "the port is in use, perhaps by another adoa" : cause.Message.TrimEnd('.');
            throw new IOException(
                $"Cannot listen on {host.Services.GetRequiredService<RunOptions>().Settings.Web.Urls}: {why}. Choose another address, like --set web.urls=http://127.0.0.1:8090, or use --no-web.", error);
        }
    }

    private static void AddEngine(IServiceCollection services, ILoggingBuilder logging, RunOptions options, RunContext context, Messages messages)
    {
        // The host's own failures come back as exceptions, and are told once, by the command.
        logging.ClearProviders().AddProvider(messages).SetMinimumLevel(LogLevel.Warning).AddFilter("Microsoft.Extensions.Hosting", LogLevel.None);
        services.AddSystemd();
        services.Configure<HostOptions>(host => host.ShutdownTimeout = TimeSpan.FromSeconds(10));
        services.AddSingleton(options).AddSingleton(context).AddSingleton(context.Time).AddSingleton(messages).AddSingleton<RecordHub>();
        services.AddHosted<EngineService>().AddHosted<Watchdog>();
        if (options.Output is not null)
            services.AddHosted<RecordFileOutput>();
        if (options.Output != "-")
            services.AddHosted<TerminalOutput>();
        if (options.Settings.Source.Type == SourceType.Simulated)
            services.AddHosted<SimulationSummary>();
    }

    private static void AddOutputs(IServiceCollection services, RunOptions options)
    {
        var (station, outputs) = (options.Settings.Station, options.Settings.Outputs);
        services.AddSingleton(station).AddSingleton<Whereabouts>().AddSingleton<Warnings>().AddSingleton<Retuner>();
        if (options is { ConfigPath: not null, Reload: not null })
            services.AddHosted<ConfigWatcher>();
        if (station.Gpsd is not null)
            services.AddHosted<GpsdClient>();
        if (options.Web || (outputs.Mqtt.Endpoint ?? outputs.Cot.Endpoint) is not null)
            services.AddHosted<LatestRecords>().AddSingleton<Reports>();
        if (outputs.Mqtt.Endpoint is not null)
            services.AddHosted<MqttOutput>();
        if (outputs.Cot.Endpoint is not null)
            services.AddHosted<CotOutput>();
        if (outputs.Log.JsonPath is { } json)
            AddLog("jsonLog", json, [], _ => RecordJson.WriteLine);
        if (outputs.Log.CsvPath is { } csv)
            AddLog("csvLog", csv, CsvFormat.Header, provider => new CsvFormat(provider.GetRequiredService<Whereabouts>()).Write);

        void AddLog(string name, string path, byte[] header, Func<IServiceProvider, Action<IBufferWriter<byte>, DwellRecord>> format) => services.AddSingleton<IHostedService>(provider => new LogOutput(
            provider.GetRequiredService<RecordHub>().Subscribe(name, holdsUpReplay: true), new(path, header, outputs.Log.RotateBytes, outputs.Log.KeepFiles), format(provider), provider.GetRequiredService<Warnings>()));
    }

    /// <summary>A hosted service that others can also ask for by its type.</summary>
    public static IServiceCollection AddHosted<T>(this IServiceCollection services) where T : class, IHostedService =>
        services.AddSingleton<T>().AddHostedService(provider => provider.GetRequiredService<T>());
}
