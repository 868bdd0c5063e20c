// The stream store, from any state of its registers:
//  - with no reset, its phase is a legal one after one clock, and it is seeking a frame's start
//    as soon as a row is late;
//  - after a reset of two clocks, it is seeking and its queue is empty.

module proof (input clock, started, line_late, queue_fill_valid, input [1:0] phase);
    wire seeking = phase == 0, resting = phase == 1, giving = phase == 2;

    reg has_run = 0, gave_up = 0, was_illegal = 0;
    reg [1:0] was_reset = 0;
    always @(posedge clock) begin
        has_run <= 1;
        gave_up <= line_late && (resting || giving);
        was_illegal <= was_illegal || phase == 3;
        was_reset <= {was_reset[0], !started};
    end

    always @* begin
        if (has_run) assert (seeking || resting || giving);
        if (gave_up) assert (seeking);
        if (&was_reset) assert (seeking && !queue_fill_valid);
        cover (was_illegal && giving);
    end
endmodule
