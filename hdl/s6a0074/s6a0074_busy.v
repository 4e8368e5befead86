// The busy flag. A transfer has taken effect by the end of its strobe, so this is only a timer,
// set a little inside the execution times of Table 6. The 6-dot font takes 6/5 as long.
module s6a0074_busy (
    input  wire bus_clk_i,
    input  wire clk_i,
    input  wire rst_ni,
    input  wire command_i,  // the next rising edge of bus_clk_i executes an instruction,
    input  wire long_i,     // which is Clear or Return Home,
    input  wire data_i,     // or it reads or writes RAM
    input  wire wide_i,
    output wire busy_o
);

  // The request is set against the acknowledge, not toggled: several strobes fit in a clock.
  reg request_q, acknowledge_q, long_q, data_q;
  reg [8:0] left_q;

  wire pending = request_q != acknowledge_q;

  assign busy_o = pending || left_q != 9'd0;

  always @(posedge bus_clk_i or negedge rst_ni) begin
    if (!rst_ni) {request_q, long_q, data_q} <= 3'b110;  // reset runs Clear
    else if (command_i || data_i) {request_q, long_q, data_q} <= {~acknowledge_q, long_i, data_i};
  end

  always @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      acknowledge_q <= 1'b0;
      left_q        <= 9'd0;
    end else if (busy_o) begin
      acknowledge_q <= request_q;
      if (!pending) left_q <= left_q - 9'd1;
      else if (long_q) left_q <= wide_i ? 9'd491 : 9'd409;
      else if (data_q) left_q <= wide_i ? 9'd12 : 9'd10;
      else left_q <= wide_i ? 9'd11 : 9'd9;
    end
  end

endmodule
