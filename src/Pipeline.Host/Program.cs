using Pipeline.Host;
using Pipeline.Host.Cli;
using Pipeline.Host.State;

StateFile.PrepareInBackground();
using var signals = new StopSignals();
var context = new CliContext(Console.Out, Console.Error)
{
    ErrorIsTerminal = !Console.IsErrorRedirected,
    Cancellation = signals.Token,
};
return (int)Application.Run(args, context);
