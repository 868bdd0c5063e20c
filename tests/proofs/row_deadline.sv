// Scan-out is never late because of the host, whatever that does and whenever the RAM takes a word.
//
// `left` starts at the clocks that the line was measured to have beyond the fetch of its row, and
// loses one for each clock in which no pixel of the row is taken. Three clocks after it runs out,
// the RAM is the row's alone until its last pixel. The RAM here takes one clock for a pixel.

module proof (
    input clock, started, host_line_starts, line_request, memory_advance, turn_scan, turn_queue,
    input scan_now_busy, scan_now_urgent, scan_paid,
    input signed [11:0] line_timer_count, scan_slack
);
    wire taken = memory_advance && turn_scan;

    reg signed [15:0] left = 0;
    reg [2:0] overdue = 0;
    reg line_started = 0;
    always @(posedge clock) begin
        line_started <= !scan_now_busy && (line_started || host_line_starts);
        if (!scan_now_busy && host_line_starts) left <= line_timer_count;
        if (scan_now_busy && !taken && left >= 0) left <= left - 1;
        overdue <= scan_now_busy ? {overdue[1:0], left < 0} : 0;
    end

    always @* begin
        assume (started);
        // The line buffer asks for a row only on a line that began with the last one done.
        if (line_request) assume (line_started);

        if (scan_now_busy && overdue[2]) assert (turn_scan && !turn_queue);
        cover (scan_now_busy && overdue[0] && turn_queue);
        cover (scan_now_busy && overdue[2] && taken);
    end

`ifdef LEMMAS
    always @* begin
        if (!scan_now_busy) assert (!turn_scan);
        if (!scan_now_busy && line_started) assert (scan_slack == left && !scan_paid);
        if (scan_now_busy && overdue != 0) assert (left < 0 && scan_now_urgent);
        if (scan_now_busy && !scan_now_urgent) assert (scan_slack == left - $signed({1'b0, scan_paid}));
    end
`endif
endmodule
